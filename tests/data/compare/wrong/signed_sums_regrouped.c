/* One of the two partial sums may overflow. */
#ifdef OLD
int f(int a, int b, int c) {
  int s = a;
  for (int i = 0; i < 2; i++)
    s += i ? c : b;
  return s;
}
#else
int f(int a, int b, int c) { return a + (b + c); }
#endif
