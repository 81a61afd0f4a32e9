/* Iteration 100,000 differs. */
#ifdef OLD
unsigned f(int n) {
  unsigned s = 0;
  for (int i = 0; i < n; i++)
    s += 3;
  return s;
}
#else
unsigned f(int n) {
  unsigned s = 0;
  for (int i = 0; i < n; i++)
    s += i == 100000 ? 4 : 3;
  return s;
}
#endif
