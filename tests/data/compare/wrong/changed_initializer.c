/* A global starts otherwise. */
#ifdef OLD
int gain = 3;
int f(int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s ^= gain;
  return s;
}
#else
int gain = 4;
int f(int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s ^= gain;
  return s;
}
#endif
