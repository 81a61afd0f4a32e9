/* Another build gives a name another meaning, or a struct another layout.
   flags: -O2
   also: -DOTHER */
#include <stddef.h>
#include <stdio.h>

int gain = 2, offset = 2, calls, out[8];
int next(void) { return ++calls; }
int twice(int x) { return 2 * x; }
struct box { int size, other; } box = {2, 9};
static const int limit = 3;
#define LANES 3

#ifdef OTHER
#include "overrides.h"
#define gain next()
#define size other + next()
#define limit 5
#define twice(x) ((x) + (x))
#define STORAGE static
#define PACKED __attribute__((packed))
#define DECLARE_N int n;
#define STEP next()
#define SCALE 2.5
#define RECORD union
typedef int cell;
#else
#define STORAGE
#define PACKED
#define DECLARE_N
#define STEP 2
#define SCALE 2
#define RECORD struct
typedef float cell;
#endif

#ifdef OTHER
#pragma pack(push, 1)
#endif
struct by_pragma { char c; int x; };
#ifdef OTHER
#pragma pack(pop)
#endif
struct plain { char c; int x; };
struct by_macro { char c; int x; } PACKED;
struct by_attribute { char c; int x; }
#ifdef OTHER
__attribute__((packed))
#endif
;
#ifndef OTHER
#pragma pack(1)
#endif
struct unpacked { char c; int x; };
#pragma pack()

enum { WIDTH = 3
#ifdef OTHER
  + 2
#endif
};

#ifdef OTHER
enum { SKIPPED = __COUNTER__ };
#endif
enum { COUNTED = __COUNTER__ + 2 };

int unaffected(int n) {
  for (int i = 0; i < 3; i++) n += sizeof(struct plain); // eager, portable: loop-unroll
  return n;
}

static void fill_global(int *restrict o, int n) {
  for (int i = 0; i < n; i++) o[i] = (gain * 3 + 7) * 5 + i;
}
static void fill_member(int *restrict o, int n) {
  for (int i = 0; i < n; i++) o[i] = (box.size * 3 + 7) * 5 + i;
}
static void fill_from_header(int *restrict o, int n) {
  for (int i = 0; i < n; i++) o[i] = (offset * 3 + 7) * 5 + i;
}
static void fill_step(int *restrict o, int n) {
  for (int i = 0; i < n; i++) o[i] = ((STEP) * n + 7) * 5 + i;
}
static void fill_scale(int *restrict o, int n) {
  for (int i = 0; i < n; i++) o[i] = 2 * ((SCALE) * n * n + 7 + i);
}
int fills(int n) {
  void (*const all[])(int *, int) = {fill_global, fill_member, fill_from_header,
                                     fill_step, fill_scale, 0};
  for (void (*const *f)(int *, int) = all; *f; f++) {
    calls = 0;
    (*f)(out, n);
    printf("fill %d: %d\n", (int)(f - all), out[n - 1]);
  }
  return 0;
}

int constant_becomes_macro(int s) {
  int n = limit;
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int header_redefines(int s) {
  for (int i = 0; i < LANES; i++) s += i;
  return s;
}

int function_becomes_macro(int s) {
  int n = 1;
  s += twice(n++);
  for (int i = 0; i < n; i++) s += 10;
  return s;
}

int shadowed(int s) {
  int n = 5;
  {
#ifdef OTHER
    int n;
#endif
    n = 3;
    s += n;
  }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int shadowed_by_macro(int s) {
  int n = 5;
  {
    DECLARE_N
    n = 3;
    s += n;
  }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int unshadowed(int s) {
  int n = 2;
  {
#ifndef OTHER
    int n;
#endif
    s += n = 4;
  }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int narrower_counter(int s) {
  int i;
  {
#ifdef OTHER
    unsigned char i;
#endif
    for (i = 254; i != 257 && i != 0; i++) s += i;
  }
  return s;
}

static int counts(int s) {
  STORAGE int n = 2;
  for (int i = 0; i < n; i++) s += 10;
  n++;
  return s;
}
int becomes_static(int s) { return counts(counts(s)); }

int longer_type(int s) {
#ifdef OTHER
  unsigned
#endif
  char c = 126;
  for (int i = 0; i < 3; i++) c++;
  return s + c;
}

int layouts(int s) {
  int a = 0, b = 0, c = 0, d = 0, e = 0;
  for (int i = 0; i < 3; i++) a += sizeof(struct by_pragma);
  for (int i = 0; i < 3; i++) b += sizeof(struct by_macro);
  for (int i = 0; i < 3; i++) c += sizeof(struct by_attribute);
  for (int i = 0; i < 3; i++) d += sizeof(struct unpacked);
  for (int i = 0; i < 3; i++) e += offsetof(struct by_pragma, x);
  printf("%d %d %d %d %d\n", a, b, c, d, e);
  return s;
}

int longer_value(int s) {
  for (int i = 0; i < WIDTH; i++) s += i;
  return s;
}

int counted(int s) {
  for (int i = 0; i < COUNTED; i++) s += i;
  return s;
}

RECORD pair { int a, b; };
static void accumulate(RECORD pair *p, int n) {
  for (int i = 0; i < n; i++) p->a += p->b * 3 + i;
}
int becomes_union(int n) {
  RECORD pair both;
  both.a = both.b = 1;
  accumulate(&both, n);
  return both.a;
}

static void square(cell *c, int *k, int n) {
  for (int i = 0; i < n; i++) c[i] = *k * *k * 3 + 1;
}
int same_type(int n) {
  static cell c[8] = {2};
#ifdef OTHER
  square(c, c, n);
#else
  square(c, &gain, n);
#endif
  return c[3];
}

int main(void) {
  int (*const all[])(int) = {
      unaffected, fills, constant_becomes_macro, header_redefines,
      function_becomes_macro, shadowed, shadowed_by_macro, unshadowed,
      narrower_counter, becomes_static, longer_type, layouts, longer_value,
      counted, becomes_union, same_type, 0};
  for (int (*const *f)(int) = all; *f; f++)
    printf("%d: %d\n", (int)(f - all), (*f)(5));
}
