/* A comment on a loop's line says why it must stay as written: "kept" for kept
   edits only, "always" in every mode. A loop without one is free. */
#include "settings.h"
#include <assert.h>
#include <limits.h>
#include <setjmp.h>
#define EACH(i, n) for (i = 0; i < n; i++)
#define TWICE(s) s s
#define SWAP(a, b) do { int t = a; a = b; b = t; } while (0)
#define STEP i++;

void macros(int *v, int n) {
  int i;
  for (i = 0; i < TAPS; i++) v[i] = DOUBLE_TAPS + CHAR_BIT + MODE;
  for (i = 0; i < n; i++) { assert(v[i] < TAPS); SWAP(v[i], v[0]); }
  for (i = 0; i < n; i++) assert(v[i]++); // kept: the macro assert
  while (i < PLAIN) STEP
  for (i = 0; i < n; i++) { TRACE(i++); } // kept: the macro TRACE
  for (i = 0; i < UNBRACKETED * 2; i++) v[i] = 0; // kept: the macro UNBRACKETED
  for (i = 0; i < n; i++) switch (v[i]) { case TAPS: v[i] = 0; } // kept: the macro TAPS
  for (i = 0; i < n; i++) switch (v[i]) { case MODE: v[i] = 0; } // kept: `MODE`
  for (i = 0; i < n; i++) v[i] = _Generic((real)0, float: 1, default: 2); // kept: (float)0
  HINT for (i = 0; i < n; i++) v[i] = 0; // kept: the macro HINT
  EACH(i, n) v[i] = 0; // always: macro
  TWICE(while (n) n--;) // always: macro
}

void directives(int v[8][8]) {
  int i, j;
  for (i = 0; i < 8; i++) { // always: #ifdef
#ifdef EXTRA
    i++;
#endif
    for (j = 0; j < 8; j++) v[i][j] = 0;
  }
#pragma GCC unroll 2
  for (i = 0; i < 8; i++) // always: #pragma
    for (j = 0; j < 8; j++) v[i][j] = 0;
#pragma omp parallel for collapse(2)
  for (i = 0; i < 8; i++) // always: #pragma
    for (j = 0; j < 8; j++) v[i][j] = 0; // always: outer loop
  _Pragma("GCC ivdep") while (i--) v[i][0] = 0; // always: #pragma
#ifdef _OPENMP
#pragma omp simd
#endif
  for (i = 0; i < 8; i++) v[0][i] = 0; // kept: #pragma
#ifdef EXTRA
  if (v)
#endif
    for (i = 0; i < 8; i++) v[0][i] = 0; // kept: unfinished statement
#pragma scop
  for (i = 0; i < 8; i++) v[0][i] = 0;
#pragma endscop
#if TAPS > 2
  for (i = 0; i < 8; i++) v[0][i] = 0;
#endif
}

#ifndef NO_EXTRAS
#define INSIDE(x) (x + 1)
void enclosed(int *v) {
  for (int i = 0; i < 4; i++) v[i] = INSIDE(i);
}
#endif

#define NDEBUG
#include <assert.h>
void disabled(int *v) {
  for (int i = 0; i < 4; i++) assert(v[i]); // kept: the macro assert
}

void resumed(jmp_buf where, int *v) {
  setjmp(where);
  for (int i = 0; i < 4; i++) v[i] = 0; // always: setjmp
}
