/* Sizes come from the build. The rewrites must hold for any of them.
   flags: -O2 -DK=6
   also: -DLARGE
   also: -DROWS=1 -DALPHA=0.1f
   also: -UK -DK=1<<4 -DROWS=2+3 */
#include "trap.h"

#if defined(LARGE)
#define N 41
#define M 70
#else
#define N 4
#define M 9
#endif
#ifndef ROWS
#define ROWS 8
#endif
#ifndef ALPHA
#define ALPHA 1.5
#endif
enum { PADDED = M + 1 };
typedef double row[PADDED];

static double A[N][K], B[K][M], C[N][M];
static row D[ROWS];

void named_arrays(void) {
  int i, j, k;
  for (i = 0; i < N; i++)
    for (j = 0; j < M; j++) // eager, portable: loop-interchange
      for (k = 0; k < K; k++)
        C[i][j] += A[i][k] * B[k][j];
}

void by_columns(void) {
  for (int j = 0; j < M; j++) // eager, portable: loop-interchange
    for (int i = 0; i < ROWS; i++)
      D[i][j] = D[i][j + 1] * 0 + i - j;
}

void parameters(int n, double c[N][M], double a[N][K], double b[K][M]) {
  for (int i = 0; i < n; i++) // eager: loop-version
    for (int j = 0; j < M; j++)
      for (int k = 0; k < K; k++)
        c[i][j] += a[i][k] * b[k][j];
}

void flat(double *restrict c, const double *restrict a, const double *restrict b) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < M; j++) // eager, portable: loop-interchange
      for (int k = 0; k < M; k++)
        c[i * M + j] += a[i * M + k] * b[k * M + j];
}

void scaled(float *v, int mode, float x) {
  for (int i = 0; i < ROWS; i++) // eager, portable: loop-unswitch
    if (mode)
      v[i] = v[i] * (x * ALPHA) * v[i];
    else
      v[i] += 1;
}

unsigned counted(void) {
  unsigned s = 0;
  for (int i = 0; i < K; i++) // never: loop-unroll
    s = s * 3 + (unsigned)i;
  for (size_t i = 0; i < sizeof D / sizeof D[0]; i++) // never: loop-unroll
    s = s * 3 + (unsigned)i;
  return s;
}

int main(void) {
  static double x[N * M], y[N * M], z[M * M], room[3 * N + (K)][M];
  float v[ROWS];
  fill_doubles(x, N * M);
  fill_doubles(z, M * M);
  memcpy(A, z, sizeof A < sizeof z ? sizeof A : sizeof z);
  memcpy(B, z, sizeof B < sizeof z ? sizeof B : sizeof z);
  named_arrays();
  by_columns();
  parameters(N, C, A, B);
  SHOW_BYTES(C);
  SHOW_BYTES(D);
  for (int shift = 0; shift <= 2 * N; shift += 3) {
    memcpy(room, x, sizeof x);
    memcpy(room + N, B, sizeof B);
    parameters(N, room + shift, A, room + N);
    SHOW_BYTES(room);
  }
  flat(y, x, z);
  SHOW_BYTES(y);
  for (int i = 0; i < ROWS; i++)
    v[i] = (float)z[i];
  scaled(v, 0, 0.3f);
  scaled(v, 1, 0.3f);
  SHOW_BYTES(v);
  SHOW(counted());
  return 0;
}
