#include "kernel.h"

void pitch(int n, int lags, const float *x, float *r);

enum { N = 2000, LAGS = 250 };
static void *x, *r;

void prepare(void) {
  x = floats(N);
  r = floats(LAGS);
}

void run(void) { pitch(N, LAGS, x, r); }
