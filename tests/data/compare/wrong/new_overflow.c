/* The product runs even if the loop does not. */
#ifdef OLD
void f(int *a, int n, int x, int y) {
  for (int i = 0; i < n; i++)
    a[i] = x * y;
}
#else
void f(int *a, int n, int x, int y) {
  int t = x * y;
  for (int i = 0; i < n; i++)
    a[i] = t;
}
#endif
