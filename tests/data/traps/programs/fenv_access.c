/* Under the pragma, the flags that an operation raises are part of its result.
   flags: -O0 -Wno-unknown-pragmas */
#include "trap.h"
#include <fenv.h>

#pragma STDC FENV_ACCESS ON

int raised_each_time(int n, double x, double y) {
  int count = 0;
  double s = 0;
  for (int i = 0; i < n; i++) {
    feclearexcept(FE_ALL_EXCEPT);
    s = x / y;
    count += fetestexcept(FE_INEXACT) != 0;
  }
  return count + (int)s;
}

int raised_by_dead_code(void) {
  double x = 1;
  feclearexcept(FE_ALL_EXCEPT);
  for (int i = 0; i < 2; i++) // eager: loop-unroll
    x /= 3;
  return fetestexcept(FE_INEXACT) != 0;
}

int main(void) {
  SHOW(raised_each_time(5, 1, 3));
  SHOW(raised_by_dead_code());
  return 0;
}
