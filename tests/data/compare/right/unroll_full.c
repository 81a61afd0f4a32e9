/* Full unrolling. */
#ifdef OLD
int f(const int *a) {
  int s = 0;
  for (int i = 0; i < 4; i++)
    s += a[i];
  return s;
}
#else
int f(const int *a) { return a[0] + a[1] + a[2] + a[3]; }
#endif
