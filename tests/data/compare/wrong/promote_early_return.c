/* The early return skips the store. */
#ifdef OLD
void f(const unsigned *restrict a, unsigned *restrict sum, int n) {
  for (int i = 0; i < n; i++) {
    if (!a[i])
      return;
    *sum += a[i];
  }
}
#else
void f(const unsigned *restrict a, unsigned *restrict sum, int n) {
  if (n > 0 && a[0]) {
    unsigned s = *sum;
    for (int i = 0; i < n; i++) {
      if (!a[i])
        return;
      s += a[i];
    }
    *sum = s;
  }
}
#endif
