#ifndef TAPS_H
#define TAPS_H

enum { Taps = 3 };

static inline void clear(int *state) {
  for (int i = 0; i < 2; i++)
    state[i] = 0;
}

#endif
