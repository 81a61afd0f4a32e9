/* Another build makes an array a pointer, or takes a promise back.
   flags: -O2
   also: -DOTHER */
#include <stdio.h>

int first[8], out[8];

#ifdef OTHER
int *second = first;
typedef int *row;
#define BUFFER(name) int *name = first
#define TUNABLE
#define restrict
int limit = 3, COUNT = 3;
#define LAST COUNT
int STEPS = 3;
struct item { int key, more[3]; };
#define ROW_START = first
#else
int second[8];
typedef int row[8];
#define BUFFER(name) int name[8]
#define TUNABLE const
const int limit = 3;
#define LAST 3
#define STEPS 3
struct item { int key; };
#define ROW_START
#endif

row third ROW_START;
BUFFER(fourth);
TUNABLE int gain = 2;

__attribute__((noinline)) void lower(void) {
#ifdef OTHER
  gain++, limit--, COUNT--, STEPS--;
#endif
}

void reset(void) {
#ifdef OTHER
  limit = COUNT = STEPS = 3;
#endif
}

void by_declaration(int n) {
  for (int i = 0; i < n; i++) // never: loop-hoist
    second[i] += first[0] * n + 1;
}

void by_typedef(int n) {
  for (int i = 0; i < n; i++) // never: loop-hoist
    third[i] += first[0] * n + 1;
}

void by_macro(int n) {
  for (int i = 0; i < n; i++) // never: loop-hoist
    fourth[i] += first[0] * n + 1;
}

int in_a_function(int n) {
  int own[4] = {1, 2, 3, 4};
#ifdef OTHER
  int *other = own;
#else
  int other[4] = {0};
#endif
  for (int i = 0; i < n; i++)
    other[i] += own[0] * n + 1;
  return other[3];
}

void promised(int *restrict to, const int *restrict from, int n) {
  for (int i = 0; i < n; i++)
    to[i] += *from * n + 1;
}

void constants(int n) {
  for (int i = 0; i < n; i++) {
    out[i] += gain * gain * n + limit * limit * n;
    lower();
  }
}

void by_other_name(int n) {
  reset();
  for (int i = 0; i < n; i++) {
    out[i] += LAST * n * n;
    lower();
  }
}

void by_own_name(int n) {
  reset();
  for (int i = 0; i < n; i++) {
    out[i] += STEPS * n * n;
    lower();
  }
}

int bytes(struct item *p) {
  int count = 0;
  for (char *at = (char *)p; at != (char *)(p + 1); at++)
    count += 1 + *at;
  return count;
}

void unaffected(int n) {
  for (int i = 0; i < n; i++) // eager: loop-hoist
    out[i] += first[0] * n + 1;
}

int main(void) {
  static struct item one;
  by_declaration(3), by_typedef(3), by_macro(3);
#ifdef OTHER
  promised(first, first, 3);
#endif
  constants(3), by_other_name(3), by_own_name(3), unaffected(3);
  printf("%d %d\n", in_a_function(4), bytes(&one));
  for (int i = 0; i < 8; i++)
    printf("%d %d\n", first[i], out[i]);
}
