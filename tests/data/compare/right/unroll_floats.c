/* Unrolling keeps the order of float sums. */
#ifdef OLD
double f(const double *a, int n) {
  double s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
double f(const double *a, int n) {
  double s = 0;
  int i = 0;
  for (; n > 1 && i < n - 1; i += 2)
    s = s + a[i] + a[i + 1];
  for (; i < n; i++)
    s += a[i];
  return s;
}
#endif
