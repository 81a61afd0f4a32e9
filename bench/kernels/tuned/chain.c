/* Two matrix products in a row, on variable-length arrays. */

void chain(int n, int m, double scale, double t[n][m], double x[n][n],
           double y[n][m], double z[m][m], double out[n][m]) {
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
