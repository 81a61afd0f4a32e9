/* Hoisting from the inner loop. */
#ifdef OLD
void f(unsigned *a, unsigned n, unsigned m) {
  for (unsigned i = 0; i < n; i++)
    for (unsigned j = 0; j < m; j++)
      a[i * m + j] = j;
}
#else
void f(unsigned *a, unsigned n, unsigned m) {
  for (unsigned i = 0; i < n; i++) {
    unsigned row = i * m;
    for (unsigned j = 0; j < m; j++)
      a[row + j] = j;
  }
}
#endif
