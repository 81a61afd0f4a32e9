/* Blocks of four are counted down, then the rest. */
#ifdef OLD
void f(const int *s, int *d, unsigned n) {
  while (n > 0u) {
    *d++ = *s++;
    n--;
  }
}
#else
void f(const int *s, int *d, unsigned n) {
  unsigned c = n >> 2;
  while (c > 0u) {
    *d++ = *s++;
    *d++ = *s++;
    *d++ = *s++;
    *d++ = *s++;
    c--;
  }
  c = n % 4u;
  while (c > 0u) {
    *d++ = *s++;
    c--;
  }
}
#endif
