#include "kernel.h"

void fletcher(int packets, int length, const unsigned char *data,
              unsigned *sums);

enum { PACKETS = 130, LENGTH = 570 };
static void *data, *sums;

void prepare(void) {
  data = bytes(PACKETS * LENGTH);
  sums = ints(PACKETS, 1);
}

void run(void) { fletcher(PACKETS, LENGTH, data, sums); }
