/* Unrolling by two, with a last iteration. */
#ifdef OLD
void f(int *a, int n, int k) {
  for (int i = 0; i < n; i++)
    a[i] = k;
}
#else
void f(int *a, int n, int k) {
  int i = 0;
  for (; i + 1 < n; i += 2) {
    a[i] = k;
    a[i + 1] = k;
  }
  if (i < n)
    a[i] = k;
}
#endif
