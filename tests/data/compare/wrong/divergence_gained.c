/* The counter never passes 255. */
#ifdef OLD
int f(unsigned char n) {
  int last = 0;
  for (int i = 0; i <= n; i++)
    last = i;
  return last;
}
#else
int f(unsigned char n) {
  int last = 0;
  for (unsigned char i = 0;; i++) {
    if (i > n)
      break;
    last = i;
  }
  return last;
}
#endif
