#include "kernel.h"

void edit(int n, int m, const unsigned char *a, const unsigned char *b,
          int d[n + 1][m + 1]);

enum { N = 400, M = 430 };
static void *a, *b, *d;

void prepare(void) {
  a = bytes(N);
  b = bytes(M);
  d = ints((N + 1) * (M + 1), 1);
}

void run(void) { edit(N, M, a, b, d); }
