/* The strength of the edges in a grey image, one row to a thread. */

#include <stdint.h>
#include <stdlib.h>

void sobel(uint8_t *edges, const uint8_t *image, int width, int height) {
#pragma omp parallel for schedule(static)
  for (int y = 1; y < height - 1; y++) {
    const uint8_t *up = image + (y - 1) * width;
    const uint8_t *row = up + width, *down = row + width;
    for (int x = 1; x < width - 1; x++) {
      int gx = up[x + 1] - up[x - 1] + 2 * (row[x + 1] - row[x - 1]) +
               down[x + 1] - down[x - 1];
      int gy = down[x - 1] - up[x - 1] + 2 * (down[x] - up[x]) + down[x + 1] -
               up[x + 1];
      int strength = abs(gx) + abs(gy);
      edges[y * width + x] = strength > 255 ? 255 : strength;
    }
  }
}

#ifdef CALLER
enum { W = 320, H = 240 };
static uint8_t *edges, *image;
void prepare(void) { edges = bytes(W * H), image = bytes(W * H); }
void run(void) { sobel(edges, image, W, H); }
#endif
