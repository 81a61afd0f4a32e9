/* One loop for each kind of witness. certificate.json is about this very text. */
void emit(int);

int factorial(void) {
  int x = 1;
  for (int i = 1; i <= 10; i++)
    x *= i;
  return x;
}

void report(int n, int verbose) {
  for (int i = 0; i < n; i++) {
    if (verbose)
      emit(-1);
    emit(i);
  }
}

void spin(unsigned x) {
  for (;;)
    x++;
}

void prefix_sums(unsigned *a, unsigned n) {
  for (unsigned i = 1; i < n; i++)
    a[i] += a[i - 1];
}

void scale_row(int *a, int k, int from, int to) {
  for (int i = k + 1; i < to; i++)
    a[i] = a[i] * a[k] + from;
}

void multiply(int n, double c[n][n], double a[n][n], double b[n][n]) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        c[i][j] += a[i][k] * b[k][j];
}
