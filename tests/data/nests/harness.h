/* Runs each function of a test on many sizes, with its arrays apart and
   overlapping, and prints a checksum of all the memory. */

#include <stddef.h>
#include <stdio.h>

enum { SIDE = 80, AREA = SIDE * SIDE };
static unsigned g[SIDE][SIDE], h[SIDE][SIDE], pool[3 * AREA];

typedef void Case(int n, int m, unsigned *a, unsigned *b);

static unsigned stir(unsigned *cells, int count, unsigned sum) {
  for (int i = 0; i < count; i++) {
    sum = sum * 31 + cells[i];
    cells[i] = (unsigned)i * 2654435761u + (unsigned)count;
  }
  return sum;
}

static void check(Case *run) {
  static const int sizes[] = {-2147483647 - 1, 0, 1, 2, 7, 32, 67};
  static const int distances[] = {0, 1, -3, 66, AREA};
  unsigned sum = 0;
  for (int n = 0; n < 7; n++)
    for (int m = 0; m < 7; m++)
      for (int d = 0; d < 5; d++) {
        run(sizes[n], sizes[m], pool + SIDE, pool + SIDE + distances[d]);
        sum = stir(pool, 3 * AREA, sum);
        sum = stir((unsigned *)g, AREA, sum);
        sum = stir((unsigned *)h, AREA, sum);
      }
  printf("%u\n", sum);
}
