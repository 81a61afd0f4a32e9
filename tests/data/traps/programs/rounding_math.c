/* The rounding mode may change, so no float operation is folded or moved.
   flags: -O0 -frounding-math */
#include "trap.h"
#include <fenv.h>

float thirds(void) {
  float x = 1;
  for (int i = 0; i < 3; i++) // eager: loop-unroll
    x /= 3;
  return x;
}

float converted(void) {
  float s = 0;
  for (int i = 16777217; i < 16777218; i++)
    s = (float)i;
  return s;
}

void each_mode(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++) {
    fesetround(i % 2 ? FE_UPWARD : FE_DOWNWARD);
    a[i] = x / y;
  }
}

int main(void) {
  double a[4];
  fesetround(FE_DOWNWARD);
  SHOW_FLOAT(thirds());
  fesetround(FE_UPWARD);
  SHOW_FLOAT(thirds());
  SHOW_FLOAT(converted());
  each_mode(a, 4, 1, 3);
  SHOW_BYTES(a);
  return 0;
}
