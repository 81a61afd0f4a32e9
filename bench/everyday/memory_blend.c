/* Blends one image over another. The byte stores may alias both structs. */

#include <stdint.h>

struct image {
  int width, height, channels;
  uint8_t *pixels;
};

void blend(struct image *img, const struct image *overlay, uint8_t alpha) {
  for (int y = 0; y < img->height; y++)
    for (int x = 0; x < img->width; x++)
      for (int c = 0; c < img->channels; c++) {
        int i = (y * img->width + x) * img->channels + c;
        img->pixels[i] =
            (overlay->pixels[i] * alpha + img->pixels[i] * (255 - alpha)) / 255;
      }
}

#ifdef CALLER
enum { W = 200, H = 150 };
static struct image img = {W, H, 3}, overlay = {W, H, 3};
void prepare(void) {
  img.pixels = bytes(W * H * 3), overlay.pixels = bytes(W * H * 3);
}
void run(void) { blend(&img, &overlay, 90); }
#endif
