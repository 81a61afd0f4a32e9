/* On the x87 a new variable would round what the expression keeps wide.
   flags: -O0 -mfpmath=387 -std=c11
   compilers: gcc */
#include "trap.h"

void scale(float *a, int n, float x, float y) {
  for (int i = 0; i < n; i++) // eager: loop-invert
    a[i] = x / y * a[i] - x / y;
}

float folded(float s) {
  float x = 1;
  for (int i = 0; i < 3; i++)
    s += x / 3 * 3 - 1 + x / 7;
  return s;
}

int main(void) {
  float a[5] = {1.1f, 1.01f, 1.001f, 3, 7};
  scale(a, 5, 1, 3);
  SHOW_BYTES(a);
  SHOW_FLOAT(folded(-0.4f));
  return 0;
}
