/* The sum i + 2 cannot wrap, since the bytes before i are in one array. */
#ifdef OLD
void f(char *y, const char *x, unsigned long n) {
  for (unsigned long i = 0; i < n; i++)
    y[i] ^= x[i];
}
#else
void f(char *y, const char *x, unsigned long n) {
  unsigned long i = 0;
  for (; i + 2 <= n; i += 2) {
    y[i] ^= x[i];
    y[i + 1] ^= x[i + 1];
  }
  for (; i < n; i++)
    y[i] ^= x[i];
}
#endif
