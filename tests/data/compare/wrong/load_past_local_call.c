/* The callee does change the global. */
int level;
static void raise_level(void) { level = (level & 7) + 1; }
#ifdef OLD
int f(int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    s ^= level;
    raise_level();
  }
  return s;
}
#else
int f(int n) {
  int s = 0, t = level;
  for (int i = 0; i < n; i++) {
    s ^= t;
    raise_level();
  }
  return s;
}
#endif
