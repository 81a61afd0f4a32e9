/* Unswitching on a load, behind the test of the loop. */
#ifdef OLD
int f(const int *flag, const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    if (*flag)
      s ^= a[i];
    else
      s |= a[i];
  }
  return s;
}
#else
int f(const int *flag, const int *a, int n) {
  int s = 0;
  if (n > 0) {
    if (*flag) {
      for (int i = 0; i < n; i++)
        s ^= a[i];
    } else {
      for (int i = 0; i < n; i++)
        s |= a[i];
    }
  }
  return s;
}
#endif
