/* New variables must not be shared by threads, and a pragma keeps its loop.
   flags: -O1 -fopenmp
   compilers: gcc */
#include "trap.h"

enum { N = 200 };
static int a[N][N], b[N];

void rows(int n, int k) {
  int i, j;
#pragma omp parallel for private(j) num_threads(4)
  for (i = 0; i < n; i++) // never: loop-invert
    for (j = 0; j < n; j++) // eager: loop-hoist
      a[i][j] += b[i] * k + j;
}

int copies(int n) {
  int s = 0, steps = 2;
#pragma omp parallel for reduction(+ : s) lastprivate(steps) num_threads(4)
  for (int i = 0; i < n; i++) {
    for (steps = 0; steps < 3; steps++)
      s += b[i] * steps;
  }
  return s + steps;
}

int main(void) {
  fill(b, N);
  for (int k = 0; k < 20; k++)
    rows(N, k);
  SHOW_BYTES(a);
  SHOW(copies(N));
  return 0;
}
