#include "kernel.h"

void heat(int steps, int n, double u[n][n], double v[n][n]);

enum { N = 150 };
static void *u, *v;

void prepare(void) {
  u = doubles(N * N);
  v = doubles(N * N);
}

void run(void) { heat(10, N, u, v); }
