/* Without strict aliasing, types say nothing of overlap.
   flags: -O2 -fno-strict-aliasing */
#include "trap.h"

int halves(short *out, const int *in, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) { // eager: loop-reduce
    out[i] = (short)(i + 1);
    s ^= *in + 1;
  }
  return s;
}

int tested(float *out, const int *flag, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    if (*flag)
      s += i;
    out[i] = 1;
  }
  return s;
}

int main(void) {
  int a[4] = {0}, b[4] = {0};
  SHOW(halves((short *)a, a + 1, 7));
  SHOW(tested((float *)b, b + 1, 4));
  return 0;
}
