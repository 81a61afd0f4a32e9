/* Encodes a picture as PNG and as JPEG, and decodes both. */

#include "kernel.h"

#include <stb_image.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 96, SIZE = SIDE * SIDE * 3, ROOM = 2 * SIZE };
static unsigned char *picture, *file, *decoded;
static int length;

void prepare(void) {
  picture = bytes(SIZE);
  for (int i = 0; i < SIZE; i++)
    picture[i] = (unsigned char)(picture[i] % 4 + i / 3 % SIDE + i / (3 * SIDE));
  file = bytes(ROOM);
  decoded = bytes(2 * SIZE);
}

static void append(void *context, void *data, int size) {
  (void)context;
  if (length + size > ROOM)
    abort();
  memcpy(file + length, data, (size_t)size);
  length += size;
}

static void decode(unsigned char *out) {
  int width, height, channels;
  unsigned char *pixels =
      stbi_load_from_memory(file, length, &width, &height, &channels, 3);
  if (!pixels)
    abort();
  memcpy(out, pixels, SIZE);
  stbi_image_free(pixels);
  length = 0;
}

void run(void) {
  stbi_write_png_to_func(append, NULL, SIDE, SIDE, 3, picture, 0);
  decode(decoded);
  stbi_write_jpg_to_func(append, NULL, SIDE, SIDE, 3, picture, 85);
  decode(decoded + SIZE);
}
