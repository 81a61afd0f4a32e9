/* Applies a Householder reflection to each column of a matrix. */

void reflect(int rows, int columns, double tau, double *a, const double *v) {
  int r, c;
  double dot;
  for (c = 0; c < columns; c++) {
    dot = 0;
    for (r = 0; r < rows; r++)
      dot += v[r] * a[r * columns + c];
    for (r = 0; r < rows; r++)
      a[r * columns + c] -= tau * dot * v[r];
  }
}
