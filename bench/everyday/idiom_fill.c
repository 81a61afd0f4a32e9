/* Fills a rectangle of a frame buffer. */

#include <stdint.h>

void fill_rect(uint8_t *frame, int pitch, int left, int top, int width,
               int height, uint8_t colour) {
  for (int y = top; y < top + height; y++)
    for (int x = left; x < left + width; x++)
      frame[y * pitch + x] = colour;
}

#ifdef CALLER
enum { W = 320, H = 240 };
static uint8_t *frame;
void prepare(void) { frame = bytes(W * H); }
void run(void) {
  for (int i = 0; i < 80; i++)
    fill_rect(frame, W, i, i, 150 + i, 120, 3 * i);
}
#endif
