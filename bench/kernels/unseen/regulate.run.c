#include "kernel.h"

void regulate(int n, const float *gains, int clamps, const float *error,
              float *integral, float *drive);

enum { N = 50000 };
static void *gains, *error, *integral, *drive;

void prepare(void) {
  gains = floats(4);
  error = floats(N);
  integral = floats(1);
  drive = floats(N);
}

void run(void) { regulate(N, gains, 1, error, integral, drive); }
