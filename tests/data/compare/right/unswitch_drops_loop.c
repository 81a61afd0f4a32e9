/* The copy of the loop with nothing to do is dropped. */
#ifdef OLD
void f(int *a, int n, int p) {
  for (int i = 0; i < n; i++) {
    if (p)
      a[i] = 0;
  }
}
#else
void f(int *a, int n, int p) {
  if (p)
    for (int i = 0; i < n; i++)
      a[i] = 0;
}
#endif
