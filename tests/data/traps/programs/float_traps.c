/* Hoisting must not raise a floating-point trap. Clang itself would.
   compilers: gcc */
#define _GNU_SOURCE
#include "trap.h"
#include <fenv.h>

void float_trap(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++)
    if (a[i] > 100)
      a[i] = x / y;
}

void zero_trip_float_trap(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    a[i] += x / y;
}

int main(void) {
  volatile int none = 0;
  double d[2] = {1, 2};
  feenableexcept(FE_DIVBYZERO | FE_INVALID);
  float_trap(d, 2 + none, 1, none);
  zero_trip_float_trap(d, none, 1, none);
  SHOW_BYTES(d);
  return 0;
}
