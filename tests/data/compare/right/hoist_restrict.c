/* Hoisting a load past stores, which restrict allows. */
#ifdef OLD
void f(int *restrict a, const int *restrict k, int n) {
  for (int i = 0; i < n; i++)
    a[i] = *k;
}
#else
void f(int *restrict a, const int *restrict k, int n) {
  if (n > 0) {
    int t = *k;
    for (int i = 0; i < n; i++)
      a[i] = t;
  }
}
#endif
