/* The load moves above stores that may change it. */
#ifdef OLD
void f(int *a, const int *k, int n) {
  for (int i = 0; i < n; i++)
    a[i] = *k ^ 1;
}
#else
void f(int *a, const int *k, int n) {
  if (n > 0) {
    int t = *k ^ 1;
    for (int i = 0; i < n; i++)
      a[i] = t;
  }
}
#endif
