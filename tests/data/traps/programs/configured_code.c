/* Another build has other types, layouts, macros and statements.
   flags: -O2
   also: -DOTHER
   also: -DNDEBUG */
#include "trap.h"
#include <assert.h>

#ifdef OTHER
typedef double real;
typedef unsigned char index_t;
#define STEP(i) ((i)++)
#define RESTRICT
#define WATCH(x) (watched = &(x))
enum { FIRST = 2 };
#else
typedef float real;
typedef int index_t;
#define STEP(i) ((void)0)
#define RESTRICT restrict
#define WATCH(x)
enum { FIRST };
#endif
static const int count = FIRST + 3;

struct point {
#ifdef OTHER
  int more[7];
#endif
  unsigned x;
};

void typed(real *restrict out, const real *restrict in, int n, real k) {
  for (int i = 0; i < n; i++)
    *out += in[i] * (k / 3);
}

void typed_test(real *v, int n, int mode) {
  for (int i = 0; i < n; i++) // eager, portable: loop-unswitch
    if (mode)
      v[i] /= 3;
    else
      v[i] = 0;
}

int typed_counter(void) {
  int s = 0;
  index_t i = 254;
  for (int k = 0; k < 4; k++) {
    i++;
    s += i;
  }
  return s;
}

int sized(void) {
  int s = 0;
  for (size_t i = 0; i < sizeof(real); i++) // never: loop-unroll
    s += (int)i;
  for (int i = FIRST; i < count; i++) // never: loop-unroll
    s += i;
  return s;
}

int stepped(void) {
  int s = 0;
  for (int i = 0; i < 6; i++) { // never: loop-unroll
    s += i;
    STEP(i);
  }
  return s;
}

int hidden_before(void) {
  int n = 3, s = 0;
#ifdef OTHER
  n = 5;
#endif
  for (int i = 0; i < n; i++)
    s += i;
  return s;
}

int hidden_after(void) {
  int i, s = 0, last = 0;
  for (i = 0; i < 3; i++) { // eager: loop-unroll
    s += i;
    last = s * 2;
  }
#ifdef OTHER
  s += i + last;
#endif
  (void)last;
  return s;
}

static int *watched;
static void bump(void) {
  if (watched)
    ++*watched;
}

int hidden_escape(int n, int mode) {
  int s = 0;
#ifdef OTHER
  watched = &mode;
#endif
  for (int i = 0; i < n; i++) {
    s += mode * 3;
    bump();
  }
  watched = NULL;
  return s;
}

int escape_in_macro(int n, int mode) {
  int s = 0;
  WATCH(mode);
  for (int i = 0; i < n; i++) {
    s += mode * 3;
    bump();
  }
  watched = NULL;
  return s;
}

int hidden_else(int n) {
  int s = 0;
  if (n > 5)
    for (int i = 0; i < 3; i++)
      s += n * i;
#ifdef OTHER
  else
    s = -1;
#endif
  return s;
}

int asserted(void) {
  int checks = 0, s = 0;
  for (int i = 0; i < 3; i++) {
    assert(++checks > 0);
    s += checks;
  }
  return s;
}

void promised(int *RESTRICT out, const int *RESTRICT in, int n) {
  for (int i = 0; i < n; i++)
    out[i] = *in + 1;
}

void laid_out(struct point *out, const struct point *in, int n) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      out[i].x += in[k].x;
}

int main(void) {
  real v[5] = {1, 2, 3, 4, 5}, sum = 0;
  int a[4] = {1, 2, 3, 4}, one = 1;
  static struct point points[12];
  typed_test(v, 5, 1);
  typed(&sum, v, 5, 1);
  SHOW_FLOAT(sum);
  SHOW(typed_counter());
  SHOW(sized());
  SHOW(stepped());
  SHOW(hidden_before());
  SHOW(hidden_after());
  SHOW(hidden_escape(4, 1));
  SHOW(escape_in_macro(4, 1));
  SHOW(hidden_else(1) + hidden_else(9));
  SHOW(asserted());
  promised(a, FIRST ? a : &one, 4);
  SHOW_BYTES(a);
  for (int i = 0; i < 12; i++)
    points[i].x = (unsigned)i;
  laid_out(points + 3, points, 6);
  SHOW_BYTES(points);
  return 0;
}
