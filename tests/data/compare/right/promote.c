/* A cell stays in a variable. */
#ifdef OLD
void f(int *restrict sum, const int *restrict a, int n) {
  for (int i = 0; i < n; i++)
    *sum += a[i];
}
#else
void f(int *restrict sum, const int *restrict a, int n) {
  if (n > 0) {
    int s = *sum;
    for (int i = 0; i < n; i++)
      s += a[i];
    *sum = s;
  }
}
#endif
