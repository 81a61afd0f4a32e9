/* The result must also hold with -DOTHER. */
#include "harness.h"

#include <assert.h>

#ifdef OTHER
#define WIDTH 3
#define TRACE(x) emit(x)
#else
#define WIDTH 2
#define TRACE(x)
#endif

#define SHOW(x) printf(" %s=%d", #x, x)
#define TWICE(x) ((x) + (x))
#define CELL a[i]
#define DOUBLE(x) x * 2
#define PASTE(x) x##_max
#define EACH(i) for (int i = 0; i < 2; i++)

long hidden_code(int *a, int n, int m) {
  int i;
  for (i = 0; i < 3; i++) { // stays: #if
    a[i] = n;
#ifdef OTHER
    i += m > 0;
#endif
  }
  for (i = 0; i < WIDTH; i++) // stays: another build
    a[i] += m;
  for (i = 0; i < 2; i++) { // stays: another build
    TRACE(i);
    a[i]++;
  }
  for (i = 0; i < 3; i++) // rewritten
    a[i] *= 2;
#ifdef OTHER
  emit(i);
#endif
  return 0;
}

long macros(int *a, int n, int m) {
  int i_max = 9;
  for (int i = 0; i < 2; i++) // rewritten
    SHOW(i);
  for (int i = 0; i < 2; i++) // rewritten
    emit(TWICE(a[i]) + TWICE(i));
  for (int i = 0; i < 2; i++) // rewritten
    CELL += n;
  for (int i = -1; i < 1; i++) // rewritten
    emit(DOUBLE(m - i) + DOUBLE(i + 1));
  for (int i = n; i < n + 2; i++) // rewritten
    emit(DOUBLE(i));
  for (int i = 0; i < 2; i++) // rewritten
    emit(PASTE(i) + i);
  for (int i = 0; i < 2; i++) // rewritten
    assert(a[i] > -99 + i);
  EACH(k) emit(k); // stays: macro
  return i_max;
}

long pragmas(int *a, int n, int m) {
#pragma GCC unroll 2
  for (int i = 0; i < 4; i++) // stays: pragma
    a[i] += n;
  _Pragma("GCC unroll 2") for (int i = 0; i < n; i++) // stays: pragma
    if (m) a[i]++;
  return 0;
}
