/* A store may change the condition. */
#ifdef OLD
void f(int *a, const int *flag, int n) {
  for (int i = 0; i < n; i++)
    a[i] = *flag ? 0 : 1;
}
#else
void f(int *a, const int *flag, int n) {
  if (n <= 0)
    return;
  if (*flag) {
    for (int i = 0; i < n; i++)
      a[i] = 0;
  } else {
    for (int i = 0; i < n; i++)
      a[i] = 1;
  }
}
#endif
