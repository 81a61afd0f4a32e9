/* Dilates a grey image, and skips the neighbours that lie outside it. */

#include <stdint.h>

void dilate(uint8_t *dst, const uint8_t *src, int width, int height) {
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      uint8_t best = 0;
      for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++) {
          int nx = x + dx, ny = y + dy;
          if (nx < 0 || nx >= width || ny < 0 || ny >= height)
            continue;
          if (src[ny * width + nx] > best)
            best = src[ny * width + nx];
        }
      dst[y * width + x] = best;
    }
}

#ifdef CALLER
enum { W = 200, H = 150 };
static uint8_t *dst, *src;
void prepare(void) { dst = bytes(W * H), src = bytes(W * H); }
void run(void) { dilate(dst, src, W, H); }
#endif
