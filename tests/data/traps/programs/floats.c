/* Floating point stays bit-exact: order, width, NaN and the sign of zero. */
#include "trap.h"
#include <math.h>

float ordered_sum(const float *a, int n) {
  float s = 0;
  for (int i = 0; i < n; i++) // eager: loop-unroll-partial
    s += a[i];
  return s;
}

double column_sum(double a[9][9], int n) {
  double s = 0;
  for (int j = 0; j < n; j++) // never: loop-interchange
    for (int i = 0; i < n; i++)
      s += a[i][j];
  return s;
}

void no_regrouping(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++)
    a[i] = a[i] * x * y + x + y + a[i] / y;
}

double no_identities(double x) {
  double s = 0;
  for (int i = 0; i < 2; i++) // eager: loop-unroll
    s += x * i;
  return s;
}

double plus_zero(double x) {
  for (int i = 0; i < 1; i++) // eager: loop-unroll
    x = x + i;
  return x;
}

double float_counter(void) {
  double s = 0;
  for (float x = 0; x < 1; x += 0.1f)
    s += x;
  return s;
}

double narrow_constant(double y) {
  float x = 1;
  for (int i = 0; i < 3; i++) { // eager: loop-unroll
    x /= 3;
    y += x;
  }
  return y;
}

int unordered(const int *a, int n, double x, double y) {
  int s = 0;
  for (int i = 0; i < n; i++) { // eager, portable: loop-unswitch
    if (x < y)
      s += a[i];
    else
      s -= a[i];
  }
  for (int i = 0; i < n; i++) {
    if (x >= y)
      continue;
    s += 7;
  }
  for (double z = x; !(z >= y) && s < 50; z++)
    s++;
  return s;
}

void mixed_widths(float *restrict out, const double *restrict in, int n, float k) {
  for (int i = 0; i < n; i++) // eager: loop-promote
    *out += in[i] * (k * k);
}

long double extended(const long double *a, int n, long double k) {
  long double s = 0;
  for (int i = 0; i < n; i++)
    s += a[i] * (k / 3);
  return s;
}

int main(void) {
  float f[9] = {1e8f, 1, -1e8f, 1, 3e-8f, 1e8f, 3, -1e8f, 0.1f}, out = 0;
  double d[81], grid[9][9];
  long double l[3] = {0.1L, 0.2L, 0.3L};
  int a[3] = {1, 2, 3};
  fill_doubles(d, 81);
  memcpy(grid, d, sizeof grid);
  SHOW_FLOAT(ordered_sum(f, 9));
  SHOW_FLOAT(column_sum(grid, 9));
  no_regrouping(d, 81, 0.1, 0.7);
  SHOW_BYTES(d);
  SHOW(isnan(no_identities(INFINITY)) != 0);
  SHOW_FLOAT(plus_zero(-0.0));
  SHOW_FLOAT(float_counter());
  SHOW_FLOAT(narrow_constant(0));
  SHOW(unordered(a, 3, NAN, 1));
  SHOW(unordered(a, 3, 0, 4));
  mixed_widths(&out, d, 81, 0.1f);
  SHOW_FLOAT(out);
  printf("%La\n", extended(l, 3, 0.7L));
  return 0;
}
