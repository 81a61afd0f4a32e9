/* Hoisting arithmetic that cannot go wrong. */
#ifdef OLD
void f(unsigned *a, int n, unsigned x, unsigned y) {
  for (int i = 0; i < n; i++)
    a[i] = x * y + 1;
}
#else
void f(unsigned *a, int n, unsigned x, unsigned y) {
  unsigned t = x * y + 1;
  for (int i = 0; i < n; i++)
    a[i] = t;
}
#endif
