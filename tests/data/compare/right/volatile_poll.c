/* A polling loop keeps each volatile read. */
extern volatile int ready;
#ifdef OLD
int f(void) {
  int n = 0;
  while (!ready)
    n = 1;
  return n;
}
#else
int f(void) {
  if (ready)
    return 0;
  do {
  } while (!ready);
  return 1;
}
#endif
