/* The variable may be unset. */
#ifdef OLD
int f(int n, int x) {
  int k, s = 0;
  if (n > 0)
    k = x;
  for (int i = 0; i < n; i++)
    s ^= k;
  return s;
}
#else
int f(int n, int x) {
  int k, s = 0;
  if (n > 0)
    k = x;
  if (k)
    for (int i = 0; i < n; i++)
      s ^= k;
  return s;
}
#endif
