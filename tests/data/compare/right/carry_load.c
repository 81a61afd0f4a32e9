/* A loaded value serves the next iteration. */
#ifdef OLD
int f(const int *a, int n) {
  int m = 0;
  for (int i = 1; i < n; i++)
    m += a[i] > a[i - 1];
  return m;
}
#else
int f(const int *a, int n) {
  int m = 0;
  if (n > 1) {
    int last = a[0];
    for (int i = 1; i < n; i++) {
      int next = a[i];
      m += next > last;
      last = next;
    }
  }
  return m;
}
#endif
