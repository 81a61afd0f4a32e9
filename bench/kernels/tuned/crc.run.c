#include "kernel.h"

void crc(int n, const unsigned char *data, unsigned *result);

enum { N = 40000 };
static void *data, *result;

void prepare(void) {
  data = bytes(N);
  result = ints(1, 1);
}

void run(void) { crc(N, data, result); }
