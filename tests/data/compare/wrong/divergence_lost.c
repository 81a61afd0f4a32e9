/* The endless loop is gone. */
#ifdef OLD
int f(int x) {
  if (x == 0)
    for (;;) {
    }
  return x;
}
#else
int f(int x) { return x; }
#endif
