/* Signed overflow is defined, so nothing follows from its absence.
   flags: -O2 -fwrapv */
#include "trap.h"

int across_the_limit(int first, int last) {
  int s = 0;
  for (int i = first; i != last; i++)
    s = s * 31 + i;
  return s;
}

int until_it_wraps(int first) {
  int count = 0;
  for (int i = first; i > 0; i++)
    count++;
  return count;
}

int constant_wraps(void) {
  int s = 0;
  for (int i = INT_MAX - 2; i > 0; i++) // eager: loop-unroll
    s += i;
  return s;
}

int index_wraps(const int *a, int n, int stride) {
  int s = 0;
  for (int i = 0; i < n; i += 2)
    s += a[i * stride];
  return s;
}

int bound_wraps(const int *a, int first, int n) {
  int s = 0;
  for (int i = first; i < first + n; i++)
    s += a[i - first];
  return s;
}

void product_wraps(int *a, int n, int x) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    a[i] += x * x;
}

int main(void) {
  int a[64];
  fill(a, 64);
  SHOW(across_the_limit(INT_MAX - 5, INT_MIN + 6));
  SHOW(until_it_wraps(INT_MAX - 9));
  SHOW(constant_wraps());
  SHOW(index_wraps(a, 20, INT_MIN + 1));
  SHOW(bound_wraps(a, INT_MAX - 3, 9));
  SHOW(bound_wraps(a, INT_MAX - 9, 9));
  product_wraps(a, 9, INT_MAX - 77);
  SHOW_BYTES(a);
  return 0;
}
