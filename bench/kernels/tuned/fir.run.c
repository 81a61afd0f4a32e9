#include "kernel.h"

void fir(int n, int taps, float *out, const float *in, const float *h);

enum { N = 12000, TAPS = 63 };
static float *out, *in, *h;

void prepare(void) {
  out = floats(N);
  in = floats(N + TAPS);
  h = floats(TAPS);
}

void run(void) { fir(N, TAPS, out, in, h); }
