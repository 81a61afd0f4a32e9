/* The first iteration is peeled. */
#ifdef OLD
int f(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
int f(const int *a, int n) {
  int s = 0;
  if (n > 0) {
    s = a[0];
    for (int i = 1; i < n; i++)
      s += a[i];
  }
  return s;
}
#endif
