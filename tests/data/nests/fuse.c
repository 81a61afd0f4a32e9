#include "harness.h"

static void neighbours(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // rewritten
    g[0][i] += 1;
  for (int j = 0; j < n; j++) // rewritten
    h[0][j] = g[0][j] * 3;
}

static void pointers(int n, int m, unsigned *a, unsigned *b) {
  int i;
  for (i = 0; i < n; i++) // rewritten
    a[i] += 1;
  for (i = 0; i < n; i++)
    b[i] *= a[i];
}

static void inner(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < m; j++) { // rewritten
      unsigned t = g[i][j];
      g[i][j] = t * t;
    }
    for (int j = 0; j < m; j++) {
      unsigned t = g[i][j];
      h[i][j] += t;
    }
  }
}

static void ahead(int n, int m, unsigned *a, unsigned *b) {
  for (int i = 0; i < n; i++) // a dependence through 'g'
    g[0][i] += 1;
  for (int i = 0; i < n; i++)
    h[0][i] = g[0][i + 1];
}

static void total(int n, int m, unsigned *a, unsigned *b) {
  unsigned sum = 0;
  for (int i = 0; i < n; i++) // 'sum' carries a value
    sum += g[0][i];
  for (int i = 0; i < n; i++)
    h[0][i] -= sum;
}

int main(void) {
  check(neighbours);
  check(pointers);
  check(inner);
  check(ahead);
  check(total);
  return 0;
}
