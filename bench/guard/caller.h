/* The data for the callers of the guard's cases.
 *
 * Each .c file here holds several cases, and workloads.py splits it. A case
 * starts at a comment that begins with "Case NAME:". Its text up to
 * `void run(void)` becomes a translation unit of its own, which is all that
 * loopcert sees. `run` is built apart, after this header and a copy of that
 * text without the bodies of its functions.
 *
 * Choose the repeats so that a run takes 50 to 300 microseconds under gcc -O2.
 * Repeating a call must not overflow a signed integer or make a float
 * subnormal.
 */

#ifndef LOOPCERT_BENCH_GUARD_CALLER_H
#define LOOPCERT_BENCH_GUARD_CALLER_H

#include "kernel.h"

#include <string.h>

/* Each array has N elements and some to spare, so that a filter may read on. */
enum { N = 2000, ROOM = N + 64 };

static int *ia, *ib, *ic; /* in [0, 1000) */
static int *indices;      /* in [0, N) */
static unsigned *ua, *ub;
static short *sa, *sb, *sc;
static unsigned char *ba, *bb, *bc;
static float *fa, *fb, *fc;
static double *da, *db, *dc;

void prepare(void) {
  ia = ints(ROOM, 1000), ib = ints(ROOM, 1000), ic = ints(ROOM, 1000);
  indices = ints(ROOM, N);
  ua = (unsigned *)ints(ROOM, 1 << 30), ub = (unsigned *)ints(ROOM, 1 << 30);
  sa = shorts(ROOM), sb = shorts(ROOM), sc = shorts(ROOM);
  ba = bytes(ROOM), bb = bytes(ROOM), bc = bytes(ROOM);
  fa = floats(ROOM), fb = floats(ROOM), fc = floats(ROOM);
  da = doubles(ROOM), db = doubles(ROOM), dc = doubles(ROOM);
}

/* Runs the next statement `count` times, counting in `r`. */
#define REPEAT(count) for (int r = 0; r < (count); r++)

/* Only the arrays above are restored and compared, so a case with globals loads
   them from those arrays first, and saves its results there. */
#define LOAD(global, array) memcpy(&(global), array, sizeof(global))
#define SAVE(array, global) memcpy(array, &(global), sizeof(global))

#endif
