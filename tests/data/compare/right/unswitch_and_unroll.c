/* Unswitching, and one of the loops unrolled. */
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
  int i = 0;
  if (mode) {
    for (; i < n && n - i > 1; i += 2) {
      a[i] += 1;
      a[i + 1] += 1;
    }
    for (; i < n; i++)
      a[i] += 1;
  } else {
    while (i < n) {
      a[i] *= 2;
      i++;
    }
  }
}
#endif
