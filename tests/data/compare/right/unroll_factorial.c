/* Full unrolling and folding. */
#ifdef OLD
int f(void) {
  int r = 1;
  for (int i = 1; i <= 10; i++)
    r *= i;
  return r;
}
#else
int f(void) { return 3628800; }
#endif
