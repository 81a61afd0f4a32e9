/* Inversion of a scan. */
#ifdef OLD
int f(const char *p) {
  int n = 0;
  while (*p) {
    n++;
    p++;
  }
  return n;
}
#else
int f(const char *p) {
  int n = 0;
  if (*p) {
    do {
      n++;
      p++;
    } while (*p);
  }
  return n;
}
#endif
