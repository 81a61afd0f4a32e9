/* With m < 9, as in the harness, no case reaches its loop. */
#include "harness.h"

unsigned ticks;

long counts(int *a, int n, int m) {
  unsigned spins = 0;
  if (m == 9)
    for (;;) // rewritten
      spins++;
  if (m == 10)
    while (1) { // rewritten
      unsigned next = spins * 3 + (unsigned)a[n];
      spins = next > 99 ? 0 : next;
    }
  if (m == 11)
    do // rewritten
      spins ^= 1;
    while (1);
  if (m == 12)
    for (unsigned i = 0;; i++) // rewritten
      for (int j = 0; j < n; j++)
        spins += i;
  return spins;
}

long must_stay(int *a, int n, int m) {
  unsigned watched = 0, *watcher = &watched;
  volatile int ready = 0;
  if (m == 9)
    for (;;) // stays: may watch
      ticks++;
  if (m == 10)
    for (;;) // stays: may watch
      watched++;
  if (m == 11)
    for (;;) // stays: volatile
      n = ready;
  for (;;) // stays: may leave it
    if (a[n++] > 0)
      break;
  while (n < m) // stays: its test may end it
    n++;
  return n + *watcher;
}
