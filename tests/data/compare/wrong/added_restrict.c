/* Callers may pass overlapping arrays. */
#ifdef OLD
void f(int *d, const int *s, int n) {
  for (int i = 0; i < n; i++)
    d[i] = s[i];
}
#else
void f(int *restrict d, const int *restrict s, int n) {
  for (int i = 0; i < n; i++)
    d[i] = s[i];
}
#endif
