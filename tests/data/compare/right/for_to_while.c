/* A for becomes a while. */
#ifdef OLD
int f(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
int f(const int *a, int n) {
  int i = 0, s = 0;
  while (i < n) {
    s += a[i];
    i++;
  }
  return s;
}
#endif
