/* A counter that starts below its bound meets it. */
#ifdef OLD
void f(int *a, unsigned n) {
  for (unsigned i = 0; i < n; i++)
    a[i] = 1;
}
#else
void f(int *a, unsigned n) {
  for (unsigned i = 0; i != n; ++i)
    a[i] = 1;
}
#endif
