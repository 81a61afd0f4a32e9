/* A copy of a body must not duplicate what exists once. */
#include "harness.h"

#include <setjmp.h>

static void release(int *held) { emit(-*held); }

long one_of_a_kind(int *a, int n, int m) {
  for (int i = 0; i < 3; i++) { // stays: static
    static int calls;
    emit(++calls);
  }
  for (int i = 0; i < n; i++) { // stays: label
    if (m)
      goto next;
    a[i]++;
  next:
    emit(a[i]);
  }
  for (int i = 0; i < 2; i++) // stays: __COUNTER__
    emit(__COUNTER__);
  for (int i = 0; i < 2; i++) // stays: assembly
    __asm__ volatile("only_once_%=:" ::: "memory");
  return __COUNTER__;
}

long cases_of_an_outer_switch(int *a, int n, int m) {
  int i = 0;
  switch (m) {
  case 0:
    for (i = 0; i < 3; i++) { // stays:
      a[i] += n;
      /* fall through */
    case 1:
      emit(i);
    }
  }
  return i;
}

long second_returns(int *a, int n, int m) {
  static jmp_buf back;
  for (volatile int i = 0; i < 2; i++) { // stays:
    if (setjmp(back) == 0)
      longjmp(back, 1);
    if (m)
      emit(a[n]);
  }
  return 0;
}

long lifetimes(int *a, int n, int m) {
  for (int i = 1; i < 3; i++) { // stays: variable
    int row[n + i];
    row[0] = m;
    emit(row[0] + (long)sizeof row);
  }
  for (int i = 0; i < 2; i++) { // stays: cleanup
    int held __attribute__((cleanup(release))) = a[i];
    emit(held);
  }
  for (int i = 0; i < 2; i++) {
    int *pair = (int[]){i, n};
    pair[m & 1]++;
    emit(pair[0] * 10 + pair[1]);
  }
  return 0;
}

long continue_runs_the_step(int *a, int n, int m) {
  int *p = a;
  for (int i = 0; i < 4; i++, p += 2) { // rewritten
    if (*p < 0)
      continue;
    if (*p == m)
      break;
    emit(*p + n);
  }
  for (int i = 0; i < 3; emit(i++)) { // rewritten
    switch (a[i]) {
    case 0:
      continue;
    case 1:
      break;
    default:
      emit(m);
    }
    emit(n);
  }
  return p - a;
}
