/* Hoisting a division behind the test of the loop. */
#ifdef OLD
void f(int *a, int n, int x, int y) {
  for (int i = 0; i < n; i++)
    a[i] = x / y;
}
#else
void f(int *a, int n, int x, int y) {
  if (n > 0) {
    int q = x / y;
    for (int i = 0; i < n; i++)
      a[i] = q;
  }
}
#endif
