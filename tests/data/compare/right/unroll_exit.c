/* Full unrolling with an early exit. */
#ifdef OLD
int f(const int *a, int x) {
  for (int i = 0; i < 3; i++)
    if (a[i] == x)
      return i;
  return -1;
}
#else
int f(const int *a, int x) {
  if (a[0] == x)
    return 0;
  if (a[1] == x)
    return 1;
  if (a[2] == x)
    return 2;
  return -1;
}
#endif
