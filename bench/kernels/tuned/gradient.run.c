#include "kernel.h"

void gradient(int n, int m, double a[n][m], const double *x, const double *b,
              double *residual, double *g);

enum { N = 390, M = 410 };
static void *a, *x, *b, *residual, *g;

void prepare(void) {
  a = doubles(N * M);
  x = doubles(M);
  b = doubles(N);
  residual = doubles(N);
  g = doubles(M);
}

void run(void) { gradient(N, M, a, x, b, residual, g); }
