#include "kernel.h"

void recode(int n, unsigned char *out, const unsigned char *in, const int *mode,
            int *changed);

enum { N = 200000 };
static void *out, *in, *mode, *changed;

void prepare(void) {
  out = bytes(N);
  in = bytes(N);
  mode = ints(1, 1);
  changed = ints(1, 1);
}

void run(void) { recode(N, out, in, mode, changed); }
