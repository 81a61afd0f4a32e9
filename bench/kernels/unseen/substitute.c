/* Solves an upper triangular system for many right-hand sides. */

#include "length.h"

void substitute(int n, int sides, double u[][LENGTH(n, 130)],
                double x[][LENGTH(sides, 90)]) {
  for (int s = 0; s < sides; s++)
    for (int i = n - 1; i >= 0; i--) {
      for (int j = i + 1; j < n; j++)
        x[i][s] -= u[i][j] * x[j][s];
      x[i][s] /= u[i][i];
    }
}
