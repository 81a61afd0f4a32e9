/* A store or a call may change the bound, the test or the counter.
   flags: -O2 */
#include "trap.h"

int limit, mode;

void bound_in_memory(int *a, const int *n) {
  for (int i = 0; i < *n; i++)
    a[i] = 3;
}

void global_bound(int *a) {
  for (int i = 0; i < limit; i++)
    a[i] = 0;
}

static void flip(void) { mode = !mode; }

int call_changes_test(int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    if (mode)
      s += i;
    flip();
  }
  return s;
}

static void skip(int *counter) { ++*counter; }

int call_changes_counter(void) {
  int s = 0;
  for (int i = 0; i < 8; i++) {
    s += i;
    skip(&i);
  }
  return s;
}

int bytes_change_anything(unsigned char *out, const int *in, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    out[i] = (unsigned char)(i + 1);
    s ^= *in + 1;
  }
  return s;
}

int signs_do_not_part(unsigned *out, const int *in, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    *out += 2;
    s += *in * 3;
  }
  return s;
}

void types_do_part(float *out, const int *in, int n) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    out[i] = (float)(*in + i);
}

void restricted(int *restrict out, const int *restrict in, int n) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    out[i] = *in * 3 + i;
}

/* The copy is based on the restrict pointer. */
int based_on(int *restrict out, int n) {
  int s = 0, *copy = out + 1;
  for (int i = 0; i < n; i++) {
    out[i] += i;
    s += *copy * 3;
  }
  return s;
}

union view {
  float f[4];
  int i[4];
  short h[8];
};

int punned(union view *u, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    u->f[i] = (float)i + 1;
    s ^= u->i[1] + u->h[i];
  }
  return s;
}

typedef short __attribute__((may_alias)) any_short;

int marked(int *out, const any_short *in, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    out[i] = i + 9;
    s += in[2] * 3 + in[i];
  }
  return s;
}

union bits {
  struct {
    unsigned low : 3, high : 5;
    int sign : 4;
  } field;
  unsigned char whole;
};

int fields(union bits *u, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    u->field.low++;
    u->field.sign += 3;
    s += u->whole * 2 + u->field.high + u->field.sign;
  }
  return s;
}

struct __attribute__((packed)) record {
  char tag;
  int values[6];
};

int unaligned(const struct record *r, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += r->values[i];
  return s;
}

int main(void) {
  int a[8] = {9, 8, 7, 6, 5, 4, 3, 2};
  float f[4];
  union view u = {{0}};
  union bits b = {{1, 2, 3}};
  _Alignas(8) struct record r = {1, {1, 2, 3, 4, 5, 6}};
  bound_in_memory(a, a + 1);
  SHOW_BYTES(a);
  limit = 5;
  global_bound(&limit);
  SHOW(limit);
  SHOW(call_changes_test(7));
  SHOW(call_changes_counter());
  SHOW(bytes_change_anything((unsigned char *)a, a, 3));
  SHOW(signs_do_not_part((unsigned *)a + 4, a + 4, 5));
  types_do_part(f, a + 5, 4);
  SHOW_BYTES(f);
  restricted(a, a + 7, 6);
  SHOW(based_on(a, 6));
  SHOW(punned(&u, 4));
  SHOW(marked(a, (any_short *)a, 5));
  SHOW(fields(&b, 11));
  SHOW(unaligned(&r, 6));
  SHOW_BYTES(a);
  return 0;
}
