/* Unswitching. */
#ifdef OLD
void f(int *a, int n, int mode) {
  for (int i = 0; i < n; i++) {
    if (mode)
      a[i] += 1;
    else
      a[i] *= 2;
  }
}
#else
void f(int *a, int n, int mode) {
  if (mode) {
    for (int i = 0; i < n; i++)
      a[i] += 1;
  } else {
    for (int i = 0; i < n; i++)
      a[i] *= 2;
  }
}
#endif
