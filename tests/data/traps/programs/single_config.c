/* With one build in mind, its values and its macros may be used.
   flags: -O2 -DCOUNT=4
   options: --single-config */
#include "trap.h"

#ifdef TRACING
#define TRACE(i) SHOW(i)
typedef double real;
#else
#define TRACE(i)
typedef float real;
#endif

int sum(const int *a) {
  int s = 0;
  for (int i = 0; i < COUNT; i++) { // eager, portable: loop-unroll
    TRACE(i);
    s += a[i];
  }
  return s;
}

void accumulate(real *restrict out, const real *restrict in, int n) {
  for (int i = 0; i < n; i++) // eager: loop-promote
    *out += in[i];
}

int main(void) {
  int a[COUNT] = {1, 2, 3, 4};
  real v[3] = {0.1f, 0.2f, 0.3f}, total = 0;
  SHOW(sum(a));
  accumulate(&total, v, 3);
  SHOW_FLOAT(total);
  return 0;
}
