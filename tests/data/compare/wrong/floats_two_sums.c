/* Two accumulators round otherwise. */
#ifdef OLD
double f(const double *a, int n) {
  double s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
double f(const double *a, int n) {
  double s = 0, t = 0;
  int i = 0;
  for (; n > 1 && i < n - 1; i += 2) {
    s += a[i];
    t += a[i + 1];
  }
  if (i < n)
    s += a[i];
  return s + t;
}
#endif
