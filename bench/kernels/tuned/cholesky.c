/* The Cholesky factor of a matrix, in place. */

#include <math.h>

#include "length.h"

void cholesky(int n, double a[][LENGTH(n, 220)]) {
  for (int row = 0; row < n; row++) {
    for (int col = 0; col < row; col++) {
      for (int k = 0; k < col; k++)
        a[row][col] -= a[row][k] * a[col][k];
      a[row][col] /= a[col][col];
    }
    double pivot = a[row][row];
    for (int k = 0; k < row; k++)
      pivot -= a[row][k] * a[row][k];
    a[row][row] = sqrt(pivot);
  }
}
