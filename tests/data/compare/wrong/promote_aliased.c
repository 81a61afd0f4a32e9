/* The sum may be one of the elements. */
#ifdef OLD
void f(unsigned *sum, const unsigned *a, int n) {
  for (int i = 0; i < n; i++)
    *sum += a[i];
}
#else
void f(unsigned *sum, const unsigned *a, int n) {
  if (n > 0) {
    unsigned s = *sum;
    for (int i = 0; i < n; i++)
      s += a[i];
    *sum = s;
  }
}
#endif
