#include "kernel.h"

#define DIMENSIONS 50

void nearest(int points, int centres, const float p[][DIMENSIONS],
             const float c[][DIMENSIONS], int *label);

enum { POINTS = 500, CENTRES = 22 };
static void *p, *c, *label;

void prepare(void) {
  p = floats(POINTS * DIMENSIONS);
  c = floats(CENTRES * DIMENSIONS);
  label = ints(POINTS, 1);
}

void run(void) { nearest(POINTS, CENTRES, p, c, label); }
