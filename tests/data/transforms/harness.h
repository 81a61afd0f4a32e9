/* Runs a case on a range of inputs, and prints all that it did. It is C89. */
#include <stdio.h>

static unsigned long answers;

static void emit(long value) { printf(" %ld", value); }
static int ask(void) { return (int)(answers++ * 7 % 5); }

static void check(const char *name, long (*run)(int *, int, int)) {
  int cells[64], n, m, i;
  for (n = 0; n <= 5; n++)
    for (m = -1; m <= 5; m++) {
      unsigned long hash = 0;
      for (i = 0; i < 64; i++)
        cells[i] = (i * 5 + n * 3 + m + 1) % 7 - 2;
      printf("%s(%d, %d):", name, n, m);
      emit(run(cells + 16, n, m));
      for (i = 0; i < 64; i++)
        hash = hash * 31 + (unsigned)cells[i];
      printf(" %lx %d\n", hash, ask());
    }
}
