/* The peeled iteration runs for an empty array. */
#ifdef OLD
int f(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
int f(const int *a, int n) {
  int s = a[0];
  for (int i = 1; i < n; i++)
    s += a[i];
  return s;
}
#endif
