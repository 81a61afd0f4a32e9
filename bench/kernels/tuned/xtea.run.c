#include "kernel.h"

void xtea(int blocks, int rounds, unsigned *v, const unsigned *key);

enum { BLOCKS = 3000 };
static void *v, *key;

void prepare(void) {
  v = bytes(8 * BLOCKS);
  key = bytes(16);
}

void run(void) { xtea(BLOCKS, 32, v, key); }
