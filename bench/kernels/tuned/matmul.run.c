#include "kernel.h"

void matmul(int n, int m, int p, double *c, const double *a, const double *b);

enum { N = 110, M = 130, P = 150 };
static double *a, *b, *c;

void prepare(void) {
  a = doubles(N * P);
  b = doubles(P * M);
  c = doubles(N * M);
}

void run(void) { matmul(N, M, P, c, a, b); }
