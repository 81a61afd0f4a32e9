#include "kernel.h"

void chain(int n, int m, double scale, double t[n][m], double x[n][n],
           double y[n][m], double z[m][m], double out[n][m]);

enum { N = 90, M = 110 };
static void *t, *x, *y, *z, *out;

void prepare(void) {
  t = doubles(N * M);
  x = doubles(N * N);
  y = doubles(N * M);
  z = doubles(M * M);
  out = doubles(N * M);
}

void run(void) { chain(N, M, 1.25, t, x, y, z, out); }
