/* A float quotient is computed even if the loop does not run. */
#ifdef OLD
void f(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++)
    a[i] *= x / y;
}
#else
void f(double *a, int n, double x, double y) {
  double t = x / y;
  for (int i = 0; i < n; i++)
    a[i] *= t;
}
#endif
