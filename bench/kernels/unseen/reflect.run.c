#include "kernel.h"

void reflect(int rows, int columns, double tau, double *a, const double *v);

enum { ROWS = 330, COLUMNS = 350 };
static void *a, *v;

void prepare(void) {
  a = doubles(ROWS * COLUMNS);
  v = doubles(ROWS);
}

void run(void) { reflect(ROWS, COLUMNS, 0.01, a, v); }
