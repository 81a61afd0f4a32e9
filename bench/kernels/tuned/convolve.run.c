#include "kernel.h"

void convolve(int width, int height, float *out, const float *in,
              const float *mask);

enum { WIDTH = 320, HEIGHT = 240 };
static float *out, *in, *mask;

void prepare(void) {
  out = floats(WIDTH * HEIGHT);
  in = floats(WIDTH * HEIGHT);
  mask = floats(9);
}

void run(void) { convolve(WIDTH, HEIGHT, out, in, mask); }
