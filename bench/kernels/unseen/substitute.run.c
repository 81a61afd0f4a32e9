#include "kernel.h"

void substitute(int n, int sides, double u[][n], double x[][sides]);

enum { N = 130, SIDES = 90 };
static void *u, *x;

void prepare(void) {
  u = dominant(N);
  x = doubles(N * SIDES);
}

void run(void) { substitute(N, SIDES, u, x); }
