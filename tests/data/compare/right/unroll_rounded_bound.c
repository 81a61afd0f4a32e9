/* Unrolling up to a bound that is rounded down. */
#ifdef OLD
void f(unsigned *a, unsigned n) {
  for (unsigned i = 0; i < n; i++)
    a[i] += i;
}
#else
void f(unsigned *a, unsigned n) {
  unsigned i, m = n - n % 2;
  for (i = 0; i < m; i += 2) {
    a[i] += i;
    a[i + 1] += i + 1;
  }
  for (; i < n; i++)
    a[i] += i;
}
#endif
