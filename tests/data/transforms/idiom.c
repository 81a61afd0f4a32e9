#include "harness.h"

#include <stddef.h>

long fill(int *a, int n, int m) {
  int i;
  for (i = m; i < n * 8; i++) // rewritten
    a[i] = 0;
  return i;
}

long fill_bytes(int *a, int n, int m) {
  signed char *bytes = (signed char *)a;
  for (size_t i = 0; i < (size_t)n * 9; i++) // rewritten
    bytes[i + 3] = (signed char)(m * 77);
  return 0;
}

long copy(int *a, int n, int m) {
  int *to = a + m * 4 - 8, *from = a;
  for (int i = 0; i < n * 7; i++) // rewritten
    to[i] = from[i];
  return 0;
}

long local_rows(int *a, int n, int m) {
  double grid[3][20];
  for (int r = 0; r < 3; r++)
    for (int c = 0; c < 20; c++) // rewritten
      grid[r][c] = 0;
  grid[1][n] = m;
  return (long)grid[1][3] + a[0];
}

long not_one_byte(int *a, int n, int m) {
  for (int i = 0; i < n * 8; i++) // stays:
    a[i] = 1;
  return m;
}

long narrow_subscript(int *a, int n, int m) {
  for (int i = 0; i < n * 8; i++) // stays:
    a[(unsigned char)(i + 250) & 31] = 0;
  return m;
}

long bound_in_memory(int *a, int n, int m) {
  for (int i = 0; i < a[n] + 30; i++) // stays:
    a[i] = 0;
  return m;
}
