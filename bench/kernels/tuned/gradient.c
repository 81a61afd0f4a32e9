/* The gradient of a least-squares fit: a matrix, then its transpose. */

#include "length.h"

void gradient(int n, int m, double a[][LENGTH(m, 410)], const double *x,
              const double *b, double *residual, double *g) {
  for (int i = 0; i < n; i++) {
    residual[i] = -b[i];
    for (int j = 0; j < m; j++)
      residual[i] += a[i][j] * x[j];
  }
  for (int j = 0; j < m; j++) {
    g[j] = 0;
    for (int i = 0; i < n; i++)
      g[j] += a[i][j] * residual[i];
  }
}
