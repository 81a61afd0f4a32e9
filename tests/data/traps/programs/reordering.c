/* Reordering must respect every dependence. */
#include "trap.h"

enum { N = 70 };
static int a[N][N], b[N][N], flat[N * N + 2 * N], v[N], cell;

void free_of_dependences(int n) {
  for (int j = 0; j < n; j++) // eager, portable: loop-interchange
    for (int i = 0; i < n; i++)
      a[i][j] += b[i][j];
}

void down_left(int n) {
  for (int j = 0; j < n - 1; j++) // never: loop-interchange
    for (int i = 1; i < n; i++)
      a[i][j] = a[i - 1][j + 1] + 1;
}

void read_before_write(int n) {
  for (int j = 1; j < n; j++) // never: loop-interchange
    for (int i = 0; i < n - 1; i++)
      a[i][j] = a[i + 1][j - 1] ^ 5;
}

unsigned shared_scalar(int n) {
  unsigned s = 1;
  for (int j = 0; j < n; j++) // never: loop-interchange
    for (int i = 0; i < n; i++)
      s = s * 3 + (unsigned)a[i][j];
  return s;
}

void fixed_cell(int n) {
  for (int j = 0; j < n; j++) // never: loop-interchange
    for (int i = 0; i < n; i++) {
      b[i][j] = cell;
      cell = a[i][j];
    }
}

void conditional_store(int n) {
  for (int j = 0; j < n; j++) // never: loop-interchange
    for (int i = 0; i < n; i++)
      if (b[i][j] > 12)
        cell = i * N + j;
}

void widths(int n) {
  for (int j = 0; j < n - 1; j++) // never: loop-interchange
    for (int i = 1; i < n; i++)
      a[i][j] = ((unsigned char *)a[i - 1])[4 * j + 4] + 1;
}

void triangle(int n) {
  for (int j = 0; j < n; j++)
    for (int i = j; i < n; i++)
      b[i][j] += i - j;
}

void growing_step(int n) {
  for (int j = 1; j < n; j++)
    for (int i = 0; i < n; i += j)
      b[i][j] ^= j;
}

/* With m > n the rows overlap. */
void flattened(int *p, int n, int m) {
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      p[i * n + j] = (p[i * n + j] * 2 + i) % 1000;
}

int counters_afterwards(int n, int m) {
  int i = -1, j;
  for (j = 0; j < m; j++)
    for (i = 0; i < n; i++)
      b[i][j]++;
  return i * 100 + j;
}

void not_to_fuse(int n) {
  for (int i = 0; i < n - 1; i++) // never: loop-fuse
    v[i] = a[0][i] + 1;
  for (int i = 0; i < n - 1; i++)
    a[1][i] = v[i + 1] + a[0][i];
}

void not_to_distribute(int n) {
  for (int i = 1; i < n; i++) {
    v[i] = b[0][i - 1] % 50;
    for (int k = 0; k < n; k++)
      b[k][i] += v[i] + a[k][i] % 7;
  }
}

void not_to_jam(int n) {
  for (int i = 1; i < n; i++) // never: loop-jam
    for (int j = 0; j < n - 1; j++)
      v[j] = (v[j + 1] + a[i][j]) % 1000;
}

static void show(void) {
  SHOW_BYTES(a);
  SHOW_BYTES(b);
  SHOW_BYTES(v);
  SHOW(cell);
}

int main(void) {
  static void (*const kernels[])(int) = {
      free_of_dependences, down_left, read_before_write, fixed_cell,
      conditional_store, widths, triangle, growing_step, not_to_fuse,
      not_to_distribute, not_to_jam};
  static const int sizes[] = {0, 1, 2, 5, 33, N};
  for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
    int n = sizes[s];
    for (size_t k = 0; k < sizeof kernels / sizeof *kernels; k++) {
      for (int i = 0; i < N; i++) {
        fill(flat, N * 2);
        memcpy(a[i], flat + i, sizeof *a);
        memcpy(b[i], flat + i / 3, sizeof *b);
      }
      kernels[k](n);
      show();
    }
    SHOW(shared_scalar(n));
    flattened(flat, n, n);
    flattened(flat, n, n + 3);
    SHOW_BYTES(flat);
    SHOW(counters_afterwards(n, 0));
    SHOW(counters_afterwards(0, n));
    SHOW(counters_afterwards(n, n));
  }
  return 0;
}
