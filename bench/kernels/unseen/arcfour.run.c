#include "kernel.h"

void arcfour(int n, unsigned char *text, unsigned char state[256]);

enum { N = 60000 };
static void *text, *state;

void prepare(void) {
  text = bytes(N);
  state = bytes(256);
}

void run(void) { arcfour(N, text, state); }
