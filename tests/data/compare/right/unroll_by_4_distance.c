/* Unrolling by four, testing the distance to the end. */
#ifdef OLD
unsigned f(const unsigned char *p, unsigned long n) {
  unsigned h = 0;
  for (unsigned long i = 0; i < n; i++)
    h = h * 31 + p[i];
  return h;
}
#else
unsigned f(const unsigned char *p, unsigned long n) {
  unsigned h = 0;
  unsigned long i = 0;
  for (; n - i >= 4; i += 4) {
    h = h * 31 + p[i];
    h = h * 31 + p[i + 1];
    h = h * 31 + p[i + 2];
    h = h * 31 + p[i + 3];
  }
  for (; i < n; i++)
    h = h * 31 + p[i];
  return h;
}
#endif
