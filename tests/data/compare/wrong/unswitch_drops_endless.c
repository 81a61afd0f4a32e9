/* The dropped copy of the loop never ends if n is the maximum. */
#ifdef OLD
void f(int *a, unsigned char n, int p) {
  for (unsigned char i = 0; i <= n; i++)
    if (p)
      a[i] = 0;
}
#else
void f(int *a, unsigned char n, int p) {
  if (p)
    for (unsigned char i = 0; i <= n; i++)
      a[i] = 0;
}
#endif
