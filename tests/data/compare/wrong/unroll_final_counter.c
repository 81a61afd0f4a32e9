/* The counter is read afterwards. */
#ifdef OLD
int f(int *a) {
  int i;
  for (i = 0; i < 2; i++)
    a[i] = 0;
  return i;
}
#else
int f(int *a) {
  a[0] = 0;
  a[1] = 0;
  return 1;
}
#endif
