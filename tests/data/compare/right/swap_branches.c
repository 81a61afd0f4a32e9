/* The two loops change places. */
#ifdef OLD
void f(int *a, int n, int mode) {
  if (mode) {
    for (int i = 0; i < n; i++)
      a[i] = 1;
  } else {
    for (int i = 0; i < n; i++)
      a[i] = 2;
  }
}
#else
void f(int *a, int n, int mode) {
  if (!mode) {
    for (int i = 0; i < n; i++)
      a[i] = 2;
  } else {
    for (int i = 0; i < n; i++)
      a[i] = 1;
  }
}
#endif
