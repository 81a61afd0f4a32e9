/* A goto, assembly or an odd builtin costs at most its own loop.
   flags: -std=gnu11 */
#include "trap.h"
#include <stdarg.h>
#include <stdatomic.h>

static int next(void) {
  static int calls;
  return ++calls;
}

int mixed(const int *a, int n, int mode, ...) {
  static void *const targets[] = {&&even, &&odd};
  typedef int quad __attribute__((vector_size(16)));
  static atomic_int shared;
  quad q = {1, 2, 3, 4};
  int s = 0, i = 0;
  va_list more;
  if (n > 2)
    goto inside;
  for (; i < n; i++) {
    s++;
  inside:
    s += a[i];
  }
  for (i = 0; i < n; i++) {
    goto *targets[a[i] & 1];
  even:
    s += 2;
  odd:
    s *= 3;
  }
  for (i = 0; i < n; i++) {
    __asm__ volatile("" : "+r"(s), "+r"(mode));
    q += q * a[i];
    s += __builtin_add_overflow(s, INT_MAX, &(int){0});
    s += __builtin_popcount((unsigned)mode) + ({ int t = a[i]; t * t; });
    shared += s & 3;
  }
  va_start(more, mode);
  for (i = 0; i < 2; i++)
    s += va_arg(more, int) * i;
  va_end(more);
  for (i = 0; i < n; i++) // eager, portable: loop-unswitch
    if (n & 1)
      s += a[i];
    else
      s ^= a[i];
  return s + q[1] + shared;
}

int open_order(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) // eager: loop-reduce
    s += a[i] * next();
  for (int i = 0; i < 3; i++) // eager: loop-unroll
    s += next() + a[i] + next();
  return s;
}

int lines(int *a, int n, int k) {
  for (int i = 0; i < n; i++) {
    a[0] = k * __LINE__;
    a[1] = k * __LINE__;
  }
  return a[0] != a[1];
}

int main(void) {
  int a[5] = {1, 2, 3, 4, 5};
  SHOW(mixed(a, 2, 3, 7, 8));
  SHOW(mixed(a, 5, 1, 9, 10));
  SHOW(open_order(a, 5));
  SHOW(lines(a, 2, 3));
  return 0;
}
