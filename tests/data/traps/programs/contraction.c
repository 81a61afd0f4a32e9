/* A product that may fuse with its sum stays with it, and no other joins one.
   flags: -O1 -march=native -ffp-contract=on
   compilers: clang-19 */
#include "trap.h"

void invariant_product(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++) // eager: loop-reduce
    a[i] = x * y - a[i];
}

void negated_product(double *a, int n, double x, double y) {
  for (int i = 0; i < n; i++)
    a[i] += -(x * y);
}

double separate_product(const double *a, int n, double x) {
  double s = 0;
  for (int i = 0; i < n; i++) { // eager: loop-unroll-partial
    double p = a[i] * x;
    s += p;
  }
  return s;
}

double repeated_product(double *a, int n, double x) {
  double s = 0;
  for (int i = 0; i < n; i++) {
    s = a[i] * x + s;
    a[i] = a[i] * x;
  }
  return s;
}

double constant_product(double s) {
  for (int i = 3; i < 6; i++)
    s = i * 0.1 - s;
  return s;
}

double all_constant(void) {
  double s = 0.3;
  for (int i = 3; i < 4; i++)
    s = i * 0.1 - s;
  return s;
}

void multiply(double (*restrict c)[9], double (*restrict a)[9], int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) // eager: loop-interchange
      for (int k = 0; k < n; k++)
        c[i][j] += 0.7 * a[i][k] * a[k][j];
}

int main(void) {
  double d[81], a[9][9], c[9][9] = {{0}};
  volatile double tenth = 0.1, third = 0.3;
  fill_doubles(d, 81);
  invariant_product(d, 81, tenth, third);
  SHOW_BYTES(d);
  negated_product(d, 81, tenth, third);
  SHOW_BYTES(d);
  SHOW_FLOAT(separate_product(d, 81, tenth));
  SHOW_FLOAT(repeated_product(d, 81, third));
  SHOW_FLOAT(constant_product(third));
  SHOW_FLOAT(all_constant());
  memcpy(a, d, sizeof a);
  multiply(c, a, 9);
  SHOW_BYTES(c);
  return 0;
}
