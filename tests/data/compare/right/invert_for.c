/* Inversion. */
#ifdef OLD
int f(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
#else
int f(const int *a, int n) {
  int s = 0, i = 0;
  if (i < n)
    do {
      s += a[i];
      i++;
    } while (i < n);
  return s;
}
#endif
