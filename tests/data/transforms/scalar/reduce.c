#include "harness.h"

static const char *const names[] = {"one", "three", 0};

long row(int *a, int n, int m) {
  for (int j = 0; j < n; j++) // rewritten
    a[m * n + j] += j;
  return 0;
}

long column(int *a, int n, int m) {
  long sum = 0;
  for (int i = 0; i < n; i++) // rewritten
    sum = sum * 3 + a[i * m + n];
  return sum;
}

long neighbours(int *a, int n, int m) {
  for (int i = m; i < n; i++) // rewritten
    a[i + 20] = a[i - 1] + a[i + 1];
  return 0;
}

long downToTheFirstElement(int *a, int n, int m) {
  int local[6] = {1, 2, 3, 4, 5, 6};
  long sum = a[m];
  for (int i = n; i >= 0; i--) // rewritten
    sum = sum * 3 + local[i];
  return sum;
}

long sometimes(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // stays: might leave its array
    if (i < m)
      a[i + 1] = i;
  return 0;
}

long counterThatHoistingLeavesUnread(int *a, int n, int m) {
  int column, at = 0;
  for (int row = 0; row < n; row++)
    for (column = m; column < m + 4; ++column, ++at)
      a[at] += (column < n ? column : n) * m;
  return 0;
}

long counterWithNoOtherUse(int *a, int n, int m) {
  for (int i = 0; names[i]; i++) // stays: no use left
    emit(names[i][0] + a[n + m]);
  return 0;
}
