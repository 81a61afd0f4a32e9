/* Many volatile reads become one. */
extern volatile int port;
#ifdef OLD
int f(int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s ^= port;
  return s;
}
#else
int f(int n) {
  int s = 0;
  if (n > 0) {
    int t = port;
    for (int i = 0; i < n; i++)
      s ^= t;
  }
  return s;
}
#endif
