#include "kernel.h"

#define ROWS 140
#define COLUMNS 150

void gram(int rows, int columns, double decay, double g[ROWS][ROWS],
          double v[ROWS][COLUMNS]);

static void *g, *v;

void prepare(void) {
  g = doubles(ROWS * ROWS);
  v = doubles(ROWS * COLUMNS);
}

void run(void) { gram(ROWS, COLUMNS, 0.75, g, v); }
