#include "kernel.h"

void eliminate(int n, double *a, double *b);

enum { N = 170 };
static double *a, *b;

void prepare(void) {
  a = dominant(N);
  b = doubles(N);
}

void run(void) { eliminate(N, a, b); }
