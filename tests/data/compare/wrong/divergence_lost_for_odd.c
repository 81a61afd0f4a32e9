/* An odd value never reached zero. */
#ifdef OLD
int f(unsigned char x) {
  for (;;) {
    if (x == 0)
      return 1;
    x += 2;
  }
}
#else
int f(unsigned char x) { return 1; }
#endif
