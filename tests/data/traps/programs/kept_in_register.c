/* A cell that is kept in a variable is back in memory before anything looks.
   flags: -O2 */
#include "trap.h"
#include <setjmp.h>

static long total;
static jmp_buf landing;

static void report(void) { SHOW(total); }
static void bail_out(void) { longjmp(landing, 1); }

void plain(const int *a, int n) {
  for (int i = 0; i < n; i++) // eager: loop-promote
    total += a[i];
}

void calls(const int *a, int n) {
  for (int i = 0; i < n; i++) {
    total += a[i];
    if (a[i] == 3)
      report();
  }
}

int leaves(const int *a, int n) {
  for (int i = 0; i < n; i++) {
    total += a[i];
    if (a[i] == 2 && n == 3)
      return 1;
    if (a[i] == 3 && n == 4)
      goto out;
    if (a[i] == 4)
      break;
  }
  total *= 2;
out:
  return 0;
}

void jumps(const int *a, int n) {
  for (int i = 0; i < n; i++) {
    total += a[i];
    if (a[i] == 3)
      bail_out();
  }
}

int resumes(const int *a) {
  volatile int s = 0, again = 0;
  if (setjmp(landing))
    again = 1;
  for (int i = 0; i < 4; i++) { // never: loop-unroll
    s += a[i];
    if (i == 2 && !again)
      bail_out();
  }
  return s;
}

static void on_leaving(int *unused) {
  (void)unused;
  report();
}

void cleans_up(const int *a, int n) {
  for (int i = 0; i < n; i++) {
    int guard __attribute__((cleanup(on_leaving))) = 0;
    total += a[i] + guard;
  }
}

void exits(const int *a, int n) {
  for (int i = 0; i < n; i++) {
    total += a[i];
    if (a[i] == 4)
      exit(0);
  }
}

int main(void) {
  static const int a[] = {1, 2, 3, 4, 5};
  atexit(report);
  plain(a, 5);
  calls(a, 5);
  for (int n = 0; n <= 5; n++) {
    SHOW(leaves(a, n));
    report();
  }
  if (!setjmp(landing))
    jumps(a, 5);
  report();
  SHOW(resumes(a));
  cleans_up(a, 3);
  exits(a, 5);
  return 1;
}
