/* A division becomes a product. */
#ifdef OLD
void f(float *a, int n, float d) {
  for (int i = 0; i < n; i++)
    a[i] /= d;
}
#else
void f(float *a, int n, float d) {
  if (n > 0) {
    float r = 1 / d;
    for (int i = 0; i < n; i++)
      a[i] *= r;
  }
}
#endif
