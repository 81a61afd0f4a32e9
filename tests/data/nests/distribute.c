#include "harness.h"

static void independent(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) { // rewritten
    g[0][i] += 1;
    h[0][i] *= 3;
  }
}

static void forward(int n, int m, unsigned *a, unsigned *b) {
  int i;
  for (i = 1; i < n; i++) { // rewritten
    a[i] = b[i] + 1;
    g[0][i] = a[i - 1];
    h[0][i] = g[0][i] * 2;
  }
  h[1][0] = i;
}

static void backward(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 1; i < n; i++) { // a dependence through 'h'
    g[0][i] = h[0][i - 1];
    h[0][i] = g[0][i] + 1;
  }
}

static void pastAPivot(int n, int m, unsigned *a, unsigned *b) {
  for (int k = 0; k < n; k++)
    for (int j = 0; j < n; j++) // rewritten
      g[1][j] += g[1][k] * h[k][j];
}

int main(void) {
  check(independent);
  check(forward);
  check(backward);
  check(pastAPivot);
  return 0;
}
