/* Renamed variables and parameters. */
#ifdef OLD
int f(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
int f(const int *values, int count) {
  int total = 0;
  int k;
  for (k = 0; k < count; ++k)
    total = total + values[k];
  return total;
}
#endif
