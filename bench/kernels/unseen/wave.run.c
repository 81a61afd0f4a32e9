#include "kernel.h"

void wave(int steps, int nx, int ny, float *before, float *now,
          const float *speed);

enum { NX = 190, NY = 170 };
static void *before, *now, *speed;

void prepare(void) {
  before = floats(NX * NY);
  now = floats(NX * NY);
  speed = floats(NX * NY);
}

void run(void) { wave(8, NX, NY, before, now, speed); }
