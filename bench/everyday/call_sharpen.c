/* Sharpens a grey image, with helpers for the index and the clamp. */

#include <stdint.h>

static int at(int x, int y, int width) { return y * width + x; }

static uint8_t clamp_byte(int value) {
  if (value < 0)
    return 0;
  if (value > 255)
    return 255;
  return (uint8_t)value;
}

void sharpen(uint8_t *dst, const uint8_t *src, int w, int h) {
  for (int y = 1; y < h - 1; y++)
    for (int x = 1; x < w - 1; x++) {
      int around = src[at(x - 1, y, w)] + src[at(x + 1, y, w)] +
                   src[at(x, y - 1, w)] + src[at(x, y + 1, w)];
      dst[at(x, y, w)] = clamp_byte(5 * src[at(x, y, w)] - around);
    }
}

#ifdef CALLER
enum { W = 320, H = 240 };
static uint8_t *dst, *src;
void prepare(void) { dst = bytes(W * H), src = bytes(W * H); }
void run(void) { sharpen(dst, src, W, H); }
#endif
