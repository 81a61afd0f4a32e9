/* With an argument, each case must spin for ever, though an optimizing compiler
   may assume that a silent loop ends unless its test is a constant. */
#include <stdio.h>
#include <stdlib.h>

static unsigned waits(int stop) {
  unsigned spins = 0;
  for (;;) { // rewritten
    if (stop)
      break;
    spins++;
  }
  return spins;
}

static unsigned misses_its_bound(unsigned i) {
  while (1) {
    if (i == 7)
      break;
    i += 2;
  }
  return 0;
}

static unsigned leaves_a_dead_loop(unsigned i, int odd) {
  for (int twice = 0; twice < 2; twice++) // rewritten
    for (;; i += 2) {
      if (i == 7)
        break;
      if (odd)
        i |= 1;
    }
  return 0;
}

int main(int argc, char **argv) {
  int spins = argc > 1 ? atoi(argv[1]) : 0;
  waits(spins != 1);
  misses_its_bound(spins != 2);
  leaves_a_dead_loop(0, spins != 3);
  puts("ended");
  return 0;
}
