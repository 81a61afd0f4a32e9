/* The test moves into the body. */
#ifdef OLD
unsigned f(unsigned x) {
  unsigned n = 0;
  while (x) {
    x &= x - 1;
    n++;
  }
  return n;
}
#else
unsigned f(unsigned x) {
  unsigned n = 0;
  for (;;) {
    if (!x)
      break;
    x &= x - 1;
    n++;
  }
  return n;
}
#endif
