#include "kernel.h"

void smear(int width, int height, int span, unsigned char *out,
           const unsigned char *in);

enum { WIDTH = 640, HEIGHT = 480 };
static void *out, *in;

void prepare(void) {
  out = bytes(WIDTH * HEIGHT);
  in = bytes(WIDTH * HEIGHT);
}

void run(void) { smear(WIDTH, HEIGHT, 8, out, in); }
