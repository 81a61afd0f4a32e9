/* The sum i + 2 wraps when the counter starts near the maximum. */
#ifdef OLD
void ev(unsigned);
void f(unsigned lo, unsigned n) {
  for (unsigned i = lo; i < n; i++)
    ev(i);
}
#else
void ev(unsigned);
void f(unsigned lo, unsigned n) {
  unsigned i = lo;
  for (; i + 2 <= n; i += 2) {
    ev(i);
    ev(i + 1);
  }
  for (; i < n; i++)
    ev(i);
}
#endif
