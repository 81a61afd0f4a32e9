#include "kernel.h"

void paths(int n, int d[n][n]);

enum { N = 100 };
static void *d;

void prepare(void) {
  d = ints(N * N, 1000);
}

void run(void) { paths(N, d); }
