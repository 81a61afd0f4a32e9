/* 0 + -0 is 0. */
#ifdef OLD
double f(const double *a, int n) {
  double s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
double f(const double *a, int n) {
  if (n <= 0)
    return 0;
  double s = a[0];
  for (int i = 1; i < n; i++)
    s += a[i];
  return s;
}
#endif
