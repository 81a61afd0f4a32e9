/* A char store may change an int. */
#ifdef OLD
void f(char *a, const int *k, int n) {
  for (int i = 0; i < n; i++)
    a[i] = ~*k;
}
#else
void f(char *a, const int *k, int n) {
  if (n > 0) {
    int t = ~*k;
    for (int i = 0; i < n; i++)
      a[i] = t;
  }
}
#endif
