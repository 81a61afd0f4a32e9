#include "harness.h"

#define NEXT i++

static int next(int i) {
  emit(i);
  return i + 1;
}
static void release(int *held) { emit(-*held); }
static void fill(int *pair, int value) { pair[0] = pair[1] = value; }

long plain(int *a, int n, int m) {
  int i;
  for (i = 0; i < n; i++) // rewritten
    a[i] += m;
  for (int j = n, k = 0; j > k; j--, k++) // rewritten
    a[j] -= a[k];
  while (m > 0) // rewritten
    emit(m--);
  while (ask() != 0) // rewritten
    i++;
  for (int j = 0; j < 100; j++) // rewritten
    a[j % 4]++;
  while (n-- > 0 && a[n]) // rewritten
    emit(n);
  return i + n;
}

long jumps(int *a, int n, int m) {
  int i;
  for (i = 0; i < n; i++) { // rewritten
    if (a[i] < 0)
      continue;
    if (a[i] == m)
      break;
    emit(a[i]);
  }
  while (i-- > 0) { // rewritten
    if (a[i] & 1)
      continue;
    emit(i);
  }
  return i;
}

long scopes(int *a, int n, int m) {
  for (int i = 0; i < n; i++) { // rewritten
    int i = m;
    emit(i);
  }
  for (int i = 0; i < n; NEXT) { // rewritten
    int i = 7;
    emit(i);
  }
  for (int i = 0; i < n; i = next(i)) { // rewritten
    int pair[2];
    fill(pair, i);
    a[i] = pair[1];
  }
  for (int i = 0; i < n; i = next(i)) { // rewritten
    int held __attribute__((cleanup(release))) = i;
    a[i] += held;
  }
  for (int i = 0; i < n; i++) { // rewritten
    static int calls;
    emit(++calls);
  }
  return 0;
}

long must_stay(int *a, int n, int m) {
  do // stays: at its end already
    a[n] = m;
  while (n-- > 0);
  for (;;) // stays: no test to move
    if (++n > 2)
      break;
  return n;
}
