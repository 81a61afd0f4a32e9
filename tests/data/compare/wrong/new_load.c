/* The element is read before the test of its index. */
#ifdef OLD
int f(const int *a, int n) {
  int i = 0;
  while (i < n && a[i] != 0)
    i++;
  return i;
}
#else
int f(const int *a, int n) {
  int i = 0;
  while (a[i] != 0 && i < n)
    i++;
  return i;
}
#endif
