/* Packs pixels for a display. The counters run down, the inner loop is a
   do-while, and the pointers carry on from row to row. */

#include <stdint.h>

void to_rgb565(uint16_t *dst, int dst_pitch, const uint32_t *src, int width,
               int height) {
  if (width <= 0)
    return;
  for (int rows = height; rows > 0; rows--) {
    int left = width;
    do {
      uint32_t p = *src++;
      *dst++ = (p >> 8 & 0xf800) | (p >> 5 & 0x07e0) | (p >> 3 & 0x001f);
    } while (--left);
    dst += dst_pitch - width;
  }
}

#ifdef CALLER
enum { W = 300, H = 200, PITCH = 320 };
static uint16_t *dst;
static uint32_t *src;
void prepare(void) {
  dst = (uint16_t *)shorts(PITCH * H), src = (uint32_t *)ints(W * H, 1 << 24);
}
void run(void) { to_rgb565(dst, PITCH, src, W, H); }
#endif
