#include "harness.h"

static void accumulate(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // rewritten
    *a += b[i];
}

static void filter(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // rewritten
    for (int k = 0; k < m; k++)
      a[i] += b[i + k] * h[0][k];
}

static void backward(int n, int m, unsigned *a, unsigned *b) {
  for (int i = n; i > 0; i--) // rewritten
    a[i - 1] = b[0] + b[2 * i];
}

static void indirect(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // the extent of 'b' is not known
    *a += b[g[0][i] % 64];
}

int main(void) {
  check(accumulate);
  check(filter);
  check(backward);
  check(indirect);
  return 0;
}
