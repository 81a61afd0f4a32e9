/* A constant table differs. */
#ifdef OLD
static const int taps[3] = {1, 2, 1};
int f(int x) {
  int s = 0;
  for (int i = 0; i < 3; i++)
    s += taps[i] & x;
  return s;
}
#else
static const int taps[3] = {1, 2, 3};
int f(int x) {
  int s = 0;
  for (int i = 0; i < 3; i++)
    s += taps[i] & x;
  return s;
}
#endif
