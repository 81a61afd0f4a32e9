#include "harness.h"

struct table {
  int rows, columns;
  long *cells;
};
static int scale = 3, height, width;
static int grid[8][8];

long arithmetic(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // rewritten
    a[i] += (m * 7 + n) * i;
  return 0;
}

long division(int *a, int n, int m) {
  for (int i = 0; i < m; i++) // rewritten
    a[i] = i + 100 / m;
  return 0;
}

long guardedDivision(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // stays: may go wrong
    if (a[i] < m && m > 0)
      a[i] = 100 / m;
  return 0;
}

long afterCall(int *a, int n, int m) {
  for (int i = 0; i < m; i++) { // stays: may go wrong
    emit(a[i]);
    emit(100 / m);
  }
  return 0;
}

long load(int *a, int n, int m) {
  long sum = 0;
  for (int i = 0; i < n; i++) // rewritten
    sum += a[i] * a[m] * scale;
  return sum;
}

long overwrittenLoad(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // stays: may change 'a[2]'
    a[i] += a[2] + m;
  return 0;
}

long loadAheadOfTheStores(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // rewritten
    a[i] += a[n];
  return 0;
}

long counterReadLater(int *a, int n, int m) {
  int i;
  for (i = m; i < n; i++) // rewritten
    a[i] = 60 / (n - m);
  return i;
}

long sizeOfALocal(int *a, int n, int m) {
  for (int i = 0; i < n; i++) {
    int at = i + 1;
    a[at] = (int)sizeof(a[at]) * m;
  }
  return 0;
}

static void fill(const struct table *t) {
  for (int i = 0; i < t->rows; i++) // rewritten
    for (int j = 0; j < t->columns; j++)
      t->cells[i * t->columns + j] += i - j;
}

long sizesInAStruct(int *a, int n, int m) {
  long cells[32] = {0};
  struct table t = {n, m, m > 0 ? cells : 0};
  fill(&t);
  return cells[1] + cells[4] * 7 + cells[9] * 49 + a[0];
}

static void mark(void) {
  for (int i = 0; i < height; i++) // rewritten
    for (int j = 0; j < width; j++)
      grid[j][i] += j;
}

long sizesInGlobals(int *a, int n, int m) {
  height = n;
  width = m;
  mark();
  return grid[3][2] + a[0];
}
