/* Converting a float that is out of range goes wrong. */
#ifdef OLD
void f(int *a, int n, double x) {
  for (int i = 0; i < n; i++)
    a[i] = (int)x;
}
#else
void f(int *a, int n, double x) {
  int t = (int)x;
  for (int i = 0; i < n; i++)
    a[i] = t;
}
#endif
