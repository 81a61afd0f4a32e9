/* An odd count writes one element too many. */
#ifdef OLD
void f(int *a, int n, int k) {
  for (int i = 0; i < n; i++)
    a[i] = k;
}
#else
void f(int *a, int n, int k) {
  for (int i = 0; i < n; i += 2) {
    a[i] = k;
    a[i + 1] = k;
  }
}
#endif
