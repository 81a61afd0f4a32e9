/* Hoisting a global past stores to another. */
int table[64], scale;
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    table[i] = scale;
}
#else
void f(int n) {
  if (n > 0) {
    int t = scale;
    for (int i = 0; i < n; i++)
      table[i] = t;
  }
}
#endif
