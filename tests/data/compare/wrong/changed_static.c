/* A static counter starts otherwise. */
#ifdef OLD
int f(void) {
  static int calls = 0;
  return calls ^= 2;
}
#else
int f(void) {
  static int calls = 1;
  return calls ^= 2;
}
#endif
