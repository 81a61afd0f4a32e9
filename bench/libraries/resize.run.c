/* Enlarges a picture and shrinks it again. */

#include "kernel.h"

#include <stb_image_resize.h>

enum { SMALL = 64, LARGE = 150 };
static unsigned char *small, *large;

void prepare(void) {
  small = bytes(SMALL * SMALL * 3);
  large = bytes(LARGE * LARGE * 3);
}

void run(void) {
  stbir_resize_uint8(small, SMALL, SMALL, 0, large, LARGE, LARGE, 0, 3);
  stbir_resize_uint8(large, LARGE, LARGE, 0, small, SMALL, SMALL, 0, 3);
}
