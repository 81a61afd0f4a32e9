/* Two loops in a row, each rewritten. */
#ifdef OLD
void f(int *a, int *b, int n) {
  for (int i = 0; i < n; i++)
    a[i] = 0;
  for (int i = 0; i < n; i++)
    b[i] = i;
}
#else
void f(int *a, int *b, int n) {
  int i = 0;
  while (i < n)
    a[i++] = 0;
  i = 0;
  if (n > 0)
    do {
      b[i] = i;
    } while (++i < n);
}
#endif
