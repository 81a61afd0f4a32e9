/* Unrolling a copy that counts down. */
#ifdef OLD
void f(char *d, const char *s, int n) {
  while (n > 0) {
    *d++ = *s++;
    n--;
  }
}
#else
void f(char *d, const char *s, int n) {
  while (n >= 2) {
    *d++ = *s++;
    *d++ = *s++;
    n -= 2;
  }
  while (n > 0) {
    *d++ = *s++;
    n--;
  }
}
#endif
