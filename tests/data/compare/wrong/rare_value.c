/* One value in 2^32 differs. */
#ifdef OLD
void f(unsigned *a, int n, unsigned x) {
  for (int i = 0; i < n; i++)
    a[i] = x;
}
#else
void f(unsigned *a, int n, unsigned x) {
  for (int i = 0; i < n; i++)
    a[i] = x * 2654435761u == 12345u ? 0 : x;
}
#endif
