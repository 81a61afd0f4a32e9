/* The inner loop is unrolled fully. */
#ifdef OLD
void f(float (*p)[3], int n, float k) {
  for (int i = 0; i < n; i++)
    for (int c = 0; c < 3; c++)
      p[i][c] *= k;
}
#else
void f(float (*p)[3], int n, float k) {
  for (int i = 0; i < n; i++) {
    p[i][0] *= k;
    p[i][1] *= k;
    p[i][2] *= k;
  }
}
#endif
