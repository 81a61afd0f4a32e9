#include "harness.h"

static void rows(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) { // rewritten
    unsigned sum = 0;
    for (int j = 0; j < m; j++)
      sum = sum * 3 + b[i * m + j];
    a[i] = sum;
  }
}

static void product(int n, int m, unsigned *a, unsigned *b) {
  int i, j, k;
  for (i = 0; i < n; i++) // rewritten
    for (k = 0; k < m; k++) // rewritten
      for (j = 0; j < n; j++)
        a[i * n + j] += g[i][k] * h[k][j];
}

static void solve(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) { // rewritten
    for (int j = 0; j < i; j++)
      h[0][i] = h[0][i] * 3 - g[i][j] * h[0][j];
    h[0][i] ^= g[i][i];
  }
}

static void upper(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // rewritten
    for (int j = i + 1; j < n; j++)
      h[0][j] += g[i][j];
}

static void readLater(int n, int m, unsigned *a, unsigned *b) {
  int i;
  unsigned last = 7;
  for (i = n; i > 0; i--) { // rewritten
    last = i;
    for (int j = 0; j < m; j++) {
      if (g[i][j] & 4)
        last = last * 5 + h[1][j];
    }
    h[0][i] = last;
  }
  h[2][0] = last + i;
}

static void sizes(int n, int m, unsigned *a, unsigned *b) {
  if (n < 0 || m < 0)
    return;
  size_t rows = n, columns = m;
  for (size_t i = 0; i < rows; i++) // rewritten
    for (size_t j = 0; j < columns; j++)
      a[j] += b[i * columns + j];
}

static void runningSum(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < m; j++) { // rewritten
    unsigned sum = 0;
    for (int i = 0; i < m; i++)
      sum += h[i][j];
    for (int i = 0; i < n; i++) {
      g[i][j] = sum;
      sum += h[i][j];
    }
  }
}

static void wavefront(int n, int m, unsigned *a, unsigned *b) {
  int i, j = 0;
  for (i = 1; i < n; i++) // rewritten
    for (j = 1; j <= m; j++)
      g[i][j] = g[i][j - 1] * 3 + g[i - 1][j + 1] + g[i + 1][j - 1];
  h[0][0] = j;
}

static void steepWavefront(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 1; i < n; i++) // a dependence through 'g'
    for (int j = 1; j < m; j++)
      g[i][j] = g[i][j - 1] * 3 + g[i - 1][j + 3];
}

static void diagonal(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 1; i < n; i++) // a dependence through 'g'
    for (int j = 0; j < m; j++)
      g[i][j] = g[i - 1][j + 1] + h[0][j];
}

int main(void) {
  check(rows);
  check(product);
  check(solve);
  check(upper);
  check(readLater);
  check(sizes);
  check(runningSum);
  check(wavefront);
  check(steepWavefront);
  check(diagonal);
  return 0;
}
