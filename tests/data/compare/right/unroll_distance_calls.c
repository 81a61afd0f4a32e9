/* The distance n - i cannot wrap, since i never passes n. */
#ifdef OLD
void ev(unsigned);
void f(unsigned n) {
  for (unsigned i = 0; i < n; i++)
    ev(i);
}
#else
void ev(unsigned);
void f(unsigned n) {
  unsigned i = 0;
  for (; n - i >= 2; i += 2) {
    ev(i);
    ev(i + 1);
  }
  for (; i < n; i++)
    ev(i);
}
#endif
