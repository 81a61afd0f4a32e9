/* Builds the normal equations of a fit, and skips the rejected observations. */

int normal_equations(double *ata, double *atb, const double *a, const double *b,
                     const double *error, double limit, int count, int n) {
  int used = 0;
  for (int s = 0; s < count; s++) {
    if (error[s] > limit)
      continue;
    const double *row = a + s * n;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++)
        ata[i * n + j] += row[i] * row[j];
      atb[i] += row[i] * b[s];
    }
    used++;
  }
  return used;
}

#ifdef CALLER
enum { COUNT = 300, N = 36 };
static double *ata, *atb, *a, *b, *error;
static int *used;
void prepare(void) {
  ata = doubles(N * N), atb = doubles(N), used = ints(1, 1);
  a = doubles(COUNT * N), b = doubles(COUNT), error = doubles(COUNT);
}
void run(void) {
  *used = normal_equations(ata, atb, a, b, error, 1.3, COUNT, N);
}
#endif
