#include "kernel.h"

#define STATES 70

void viterbi(int steps, int states, int score[][STATES], int move[][STATES],
             int emit[][STATES]);

enum { STEPS = 120 };
static void *score, *move, *emit;

void prepare(void) {
  score = ints(STEPS * STATES, 100);
  move = ints(STATES * STATES, 100);
  emit = ints(STEPS * STATES, 100);
}

void run(void) { viterbi(STEPS, STATES, score, move, emit); }
