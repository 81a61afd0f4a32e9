/* The remainder loop skips an element. */
#ifdef OLD
int f(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
int f(const int *a, int n) {
  int s = 0, i = 0;
  if (n > 3)
    for (; i < n - 3; i += 4) {
      s += a[i];
      s += a[i + 1];
      s += a[i + 2];
      s += a[i + 3];
    }
  for (i++; i < n; i++)
    s += a[i];
  return s;
}
#endif
