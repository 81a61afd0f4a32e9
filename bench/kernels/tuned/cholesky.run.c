#include "kernel.h"

void cholesky(int n, double a[n][n]);

enum { N = 220 };
static void *a;

void prepare(void) {
  a = dominant(N);
}

void run(void) { cholesky(N, a); }
