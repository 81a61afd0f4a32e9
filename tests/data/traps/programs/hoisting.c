/* Hoisting must not run what the original would not reach. */
#include "trap.h"

void quotient(int *a, int n, int x, int y) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    a[i] += x / y;
}

void product(int *a, int n, int x, int y) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    a[i] = x * y + x;
}

int after_break(const int *a, int n, int x, int y) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] < 0)
      break;
    s += x % y + (x << (y - 1));
  }
  return s;
}

int guarded_load(const int *a, int n, const int *scale) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i] > 100 ? a[i] * *scale : a[i];
  return s;
}

int zero_trip_load(const int *a, int n, const int *scale) {
  int s = 0;
  for (int i = 0; i < n; i++) // eager: loop-hoist
    s += a[i] * (*scale + 1);
  return s;
}

int zero_trip_test(const int *a, int n, const int *mode) {
  int s = 0;
  for (int i = 0; i < n; i++) // eager: loop-unswitch
    if (*mode)
      s += a[i];
    else
      s -= a[i];
  return s;
}

void conditional_store(int *restrict total, const int *restrict a, int n) {
  for (int i = 0; i < n; i++)
    if (a[i] > 100)
      *total += a[i];
}

void zero_trip_store(int *restrict total, const int *restrict a, int n) {
  for (int i = 0; i < n; i++) // eager: loop-promote
    *total += a[i];
}

static void leave_if(int now) {
  if (now)
    exit(0);
}

int after_exit(int n, int x, int y) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    leave_if(y == 0);
    s += x / y;
  }
  return s;
}

static const int read_only = 5;
static volatile int none = 0;

int main(void) {
  int a[6] = {-1, 2, 3, 4, 5, 6}, two = 2;
  quotient(a, none, 1, none);
  quotient(a, none, INT_MIN, -1);
  product(a, none, INT_MAX, 2);
  SHOW(after_break(a, 6, 1, none));
  SHOW(after_break(a + 1, 5, 7, 2));
  SHOW(guarded_load(a, 6, NULL));
  SHOW(zero_trip_load(a, none, NULL));
  SHOW(zero_trip_load(a, 6, &two));
  SHOW(zero_trip_test(a, none, NULL));
  conditional_store((int *)&read_only, a, 6 + none);
  zero_trip_store((int *)&read_only, a, none);
  zero_trip_store(NULL, a, none);
  quotient(a, 5, 9, 2);
  SHOW_BYTES(a);
  SHOW(after_exit(3, 1, none));
  return 1;
}
