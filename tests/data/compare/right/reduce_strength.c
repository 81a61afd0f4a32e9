/* A product becomes a running sum. */
#ifdef OLD
void f(unsigned *a, unsigned n) {
  for (unsigned i = 0; i < n; i++)
    a[i] = i * 7;
}
#else
void f(unsigned *a, unsigned n) {
  unsigned t = 0;
  for (unsigned i = 0; i < n; i++, t += 7)
    a[i] = t;
}
#endif
