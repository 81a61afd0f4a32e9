/* Encodes pictures as PNG, JPEG, BMP, TGA and HDR, and decodes each. */

#include "results.h"

#define STB_IMAGE_IMPLEMENTATION
#include "stb_image.h"
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include "stb_image_write.h"

enum { WIDTH = 67, HEIGHT = 45 };
static unsigned char file[1 << 18];
static int length;

static void append(void *context, void *data, int size) {
  (void)context;
  require(size <= (int)sizeof file - length, "room for the file");
  memcpy(file + length, data, (size_t)size);
  length += size;
}

static void decode(int written) {
  int w, h, stored, wanted;
  require(written, "encoding");
  result(file, (size_t)length);
  for (wanted = 1; wanted <= 4; wanted++) {
    size_t count = (size_t)(WIDTH * HEIGHT * wanted);
    stbi_set_flip_vertically_on_load(wanted == 2);
    result(stbi_load_from_memory(file, length, &w, &h, &stored, wanted), count);
    result(stbi_load_16_from_memory(file, length, &w, &h, &stored, wanted), 2 * count);
    result(stbi_loadf_from_memory(file, length, &w, &h, &stored, wanted), 4 * count);
  }
  length = 0;
}

int main(void) {
  static float light[WIDTH * HEIGHT * 4];
  int n, i;
  for (n = 1; n <= 4; n++) {
    unsigned char *pixels = picture(WIDTH, HEIGHT, n);
    for (i = -1; i <= 4; i++) {
      stbi_write_force_png_filter = i;
      decode(stbi_write_png_to_func(append, NULL, WIDTH, HEIGHT, n, pixels, 0));
    }
    for (i = 20; i <= 100; i += 40)
      decode(stbi_write_jpg_to_func(append, NULL, WIDTH, HEIGHT, n, pixels, i));
    decode(stbi_write_bmp_to_func(append, NULL, WIDTH, HEIGHT, n, pixels));
    stbi_write_tga_with_rle = n % 2;
    decode(stbi_write_tga_to_func(append, NULL, WIDTH, HEIGHT, n, pixels));
    for (i = 0; i < WIDTH * HEIGHT * n; i++)
      light[i] = pixels[i] / 64.0f;
    decode(stbi_write_hdr_to_func(append, NULL, WIDTH, HEIGHT, n, light));
  }
  return 0;
}
