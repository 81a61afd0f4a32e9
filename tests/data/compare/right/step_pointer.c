/* An index becomes a pointer. */
#ifdef OLD
void f(int *a, int n, int k) {
  for (int i = 0; i < n; i++)
    a[i] = k;
}
#else
void f(int *a, int n, int k) {
  int *p = a;
  for (int i = 0; i < n; i++)
    *p++ = k;
}
#endif
