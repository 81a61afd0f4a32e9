/* LU decomposition: a pivot search and a swap beside the regular update. */

#include <math.h>

int lu_decompose(double *a, int *pivots, int n) {
  for (int k = 0; k < n; k++) {
    int best = k;
    for (int i = k + 1; i < n; i++)
      if (fabs(a[i * n + k]) > fabs(a[best * n + k]))
        best = i;
    if (a[best * n + k] == 0.0)
      return -1;
    pivots[k] = best;
    if (best != k)
      for (int j = 0; j < n; j++) {
        double t = a[k * n + j];
        a[k * n + j] = a[best * n + j];
        a[best * n + j] = t;
      }
    for (int i = k + 1; i < n; i++) {
      a[i * n + k] /= a[k * n + k];
      for (int j = k + 1; j < n; j++)
        a[i * n + j] -= a[i * n + k] * a[k * n + j];
    }
  }
  return 0;
}

#ifdef CALLER
enum { N = 100 };
static double *a;
static int *pivots;
void prepare(void) { a = doubles(N * N), pivots = ints(N, 1); }
void run(void) { lu_decompose(a, pivots, N); }
#endif
