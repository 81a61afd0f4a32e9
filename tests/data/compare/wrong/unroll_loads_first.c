/* Both loads move above the first store. */
#ifdef OLD
void f(int *d, const int *s) {
  for (int i = 0; i < 2; i++)
    d[i] = s[i];
}
#else
void f(int *d, const int *s) {
  int x = s[0], y = s[1];
  d[0] = x;
  d[1] = y;
}
#endif
