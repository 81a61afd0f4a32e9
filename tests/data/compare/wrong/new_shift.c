/* The shift leaves its guard. */
#ifdef OLD
void f(unsigned *a, int n, unsigned k) {
  for (int i = 0; i < n; i++)
    if (k < 32)
      a[i] = 1u << k;
}
#else
void f(unsigned *a, int n, unsigned k) {
  if (n > 0) {
    unsigned t = 1u << k;
    for (int i = 0; i < n; i++)
      if (k < 32)
        a[i] = t;
  }
}
#endif
