/* Two matrix products in a row, on variable-length arrays. */

#include "length.h"

void chain(int n, int m, double scale, double t[][LENGTH(m, 110)],
           double x[][LENGTH(n, 90)], double y[][LENGTH(m, 110)],
           double z[][LENGTH(m, 110)], double out[][LENGTH(m, 110)]) {
  int i, j, k;
  for (i = 0; i < n; i++)
    for (j = 0; j < m; j++) {
      t[i][j] = 0;
      for (k = 0; k < n; k++)
        t[i][j] += scale * x[i][k] * y[k][j];
    }
  for (i = 0; i < n; i++)
    for (k = 0; k < m; k++)
      for (j = 0; j < m; j++)
        out[i][j] += t[i][k] * z[k][j];
}
