#include "harness.h"

static int sums[8], rows[8][8] = {{1, 2, 3}, {4, 5, 6, 7}, {8, 9}};

long accumulator(int *a, int n, int m) {
  for (int j = 0; j < m; j++) // rewritten
    sums[n] += rows[n][j];
  return sums[n] + a[0];
}

long accumulatorThatALoadMaySee(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // rewritten
    a[m] += a[i];
  return 0;
}

long accumulatorThatAStoreMayHit(int *a, int n, int m) {
  for (int i = 0; i < n; i++) { // stays: may change 'a[m]'
    a[m] += i;
    a[i] = 1;
  }
  return 0;
}

long accumulatorAndBreak(int *a, int n, int m) {
  for (int i = 0; i < n; i++) { // rewritten
    sums[0] += rows[1][i];
    if (i == m)
      break;
  }
  return sums[0] + a[0];
}

long accumulatorAndReturn(int *a, int n, int m) {
  for (int i = 0; i < n; i++) { // rewritten
    a[0] += i;
    if (i == m)
      return 1;
  }
  return 0;
}

long conditionalAccumulator(int *a, int n, int m) {
  int *cell = m > 0 ? a : 0;
  for (int i = 0; i < n; i++) // stays: cannot be loaded before the loop
    if (i < m)
      *cell += i;
  return 0;
}

long triangle(int *a, int n, int m) {
  for (int k = 0; k < n; k++) // rewritten
    a[n] -= a[k] * m;
  return 0;
}

long recurrence(int *a, int n, int m) {
  for (int i = 1; i < 3 * n; i++) // rewritten
    a[i] += a[i - 1] * m % 7;
  return 0;
}

long recurrenceReadAfterTheStore(int *a, int n, int m) {
  long sum = 0;
  for (int i = 1; i < 3 * n; i++) { // rewritten
    a[i] = a[i - 1] + m;
    sum += a[i - 1];
  }
  return sum;
}

long stencil(int *a, int n, int m) {
  for (int i = m; i < n; i++) // rewritten
    sums[i + 1] = rows[1][i + 1] + 2 * rows[1][i + 2] + rows[1][i + 3];
  return sums[1] + sums[3] + a[0];
}

long repeatedUpdates(int *a, int n, int m) {
  for (int i = 0; i < n; i++) { // rewritten
    a[i] += m;
    a[i] *= 3;
    a[i] -= i;
  }
  return 0;
}

long selfAssignment(int *a, int n, int m) {
  for (int i = 1; i < n; i++) {
    a[i] = a[i];
    a[i] += a[i - 1] + m;
  }
  return 0;
}
