/* The squared error between two frames, with x as the outer loop. */

#include <stdint.h>

uint64_t squared_error(const uint8_t *a, const uint8_t *b, int width,
                       int height) {
  uint64_t total = 0;
  for (int x = 0; x < width; x++)
    for (int y = 0; y < height; y++) {
      int d = a[y * width + x] - b[y * width + x];
      total += d * d;
    }
  return total;
}

#ifdef CALLER
enum { W = 352, H = 288 };
static uint8_t *a, *b;
static uint64_t *total;
void prepare(void) {
  a = bytes(W * H), b = bytes(W * H), total = (uint64_t *)bytes(sizeof *total);
}
void run(void) { *total = squared_error(a, b, W, H); }
#endif
