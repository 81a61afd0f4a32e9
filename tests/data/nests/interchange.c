#include "harness.h"

static void columns(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < m; j++) // rewritten
    for (int i = 0; i < n; i++)
      g[i][j] += h[i][j] * 3;
}

static void imperfect(int n, int m, unsigned *a, unsigned *b) {
  int i, j, k;
  for (i = 0; i < n; i++)
    for (j = 0; j < m; j++) { // rewritten
      g[i][j] = 1;
      for (k = 0; k < n; k++)
        g[i][j] += h[i][k] * h[k][j];
      g[i][j] *= 5;
    }
}

static void lower(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < n; j++) // rewritten
    for (int i = 0; i <= j; i++)
      g[i][j] += j;
}

static void upper(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < n; j++) // rewritten
    for (int i = j + 1; i < m; i++)
      g[i][j] += j;
}

static void downward(int n, int m, unsigned *a, unsigned *b) {
  if (n < 0)
    return;
  for (int j = 0; j < m; j += 2) // rewritten
    for (int i = n - 1; i >= 0; i--)
      g[i][j] += g[i + 1][j];
}

static void riskyBound(int n, int m, unsigned *a, unsigned *b) {
  if (m > 0 && n < 0)
    return;
  for (int j = 0; j < m; j++) // rewritten
    for (int i = 1; i < n - 1; i++)
      g[i][j] += g[i - 1][j];
}

static void flat(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < m; j++) // rewritten
    for (int i = 0; i < n; i++)
      a[i * m + j] += b[i * m + j] + 1;
}

static void stride(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < m; j++) // rewritten
    for (int i = 0; i < n; i++)
      a[i * n + j] = a[i * n + j] * 3 + j;
}

static void sizes(int n, int m, unsigned *a, unsigned *b) {
  if (n < 0 || m < 0)
    return;
  size_t rows = n, columns = m;
  for (size_t j = 0; j < columns; j++) // rewritten
    for (size_t i = 0; i < rows; i++)
      a[i * columns + j] += b[j];
}

static void diagonal(int n, int m, unsigned *a, unsigned *b) {
  for (int j = 0; j < m; j++) // a dependence through 'g'
    for (int i = 1; i < n; i++)
      g[i][j] = g[i - 1][j + 1] + i;
}

static void carried(int n, int m, unsigned *a, unsigned *b) {
  unsigned sum = 0;
  for (int j = 0; j < m; j++) // 'sum' carries a value
    for (int i = 0; i < n; i++)
      sum = sum * 31 + g[i][j];
  *a = sum;
}

static void counterRead(int n, int m, unsigned *a, unsigned *b) {
  int i = 5, j;
  for (j = 0; j < m; j++) // is read later
    for (i = 0; i < n; i++)
      g[i][j]++;
  h[0][0] = i * 100 + j;
}

int main(void) {
  check(columns);
  check(imperfect);
  check(lower);
  check(upper);
  check(downward);
  check(riskyBound);
  check(flat);
  check(stride);
  check(sizes);
  check(diagonal);
  check(carried);
  check(counterRead);
  return 0;
}
