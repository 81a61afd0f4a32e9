#include "kernel.h"

void mismatch(int n, int m, const unsigned char *text,
              const unsigned char *pattern, int *count);

enum { N = 9000, M = 37 };
static void *text, *pattern, *count;

void prepare(void) {
  text = bytes(N);
  pattern = bytes(M);
  count = ints(N, 1);
}

void run(void) { mismatch(N, M, text, pattern, count); }
