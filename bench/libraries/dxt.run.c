/* Compresses blocks of a texture. */

#include "kernel.h"

#include <stb_dxt.h>

enum { BLOCKS = 1000 };
static unsigned char *texture, *compressed;

void prepare(void) {
  texture = bytes(64 * BLOCKS);
  compressed = bytes(16 * BLOCKS);
}

void run(void) {
  for (int i = 0; i < BLOCKS; i++)
    stb_compress_dxt_block(compressed + 16 * i, texture + 64 * i, 1,
                           STB_DXT_HIGHQUAL);
}
