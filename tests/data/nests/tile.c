#include "harness.h"

static void transpose(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // rewritten
    for (int j = 0; j < m; j++)
      a[j * n + i] = b[i * m + j];
}

static void inclusive(int n, int m, unsigned *a, unsigned *b) {
  int i, j;
  for (i = 1; i <= n; i++) // rewritten
    for (j = 2; j <= m; j++)
      g[i][j] += g[i - 1][j - 2] + h[j][i];
}

static void sizes(int n, int m, unsigned *a, unsigned *b) {
  if (n < 0 || m < 0)
    return;
  size_t rows = n, columns = m;
  for (size_t i = 0; i < rows; i++) // rewritten
    for (size_t j = 0; j < columns; j++)
      g[j][i] += h[i][j];
}

static void product(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // rewritten
    for (int j = 0; j < m; j++) {
      unsigned sum = 0;
      for (int k = 0; k < 9; k++)
        sum += h[i][k] * h[k][j];
      g[i][j] = sum;
    }
}

static void imperfect(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < m; j++) { // rewritten
    h[0][j] = 1;
    for (int i = 0; i < n; i++)
      h[0][j] = h[0][j] * 3 + g[i][j];
    h[1][j] = h[0][j] / 2;
  }
}

static void diagonal(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 1; i < n; i++) // a dependence through 'g'
    for (int j = 0; j < m; j++)
      g[i][j] = g[i - 1][j + 1] + i;
}

int main(void) {
  check(transpose);
  check(inclusive);
  check(sizes);
  check(product);
  check(imperfect);
  check(diagonal);
  return 0;
}
