/* Stretches a depth map to bytes. The map is passed by value, and a helper
   returns its range through the addresses of two locals. */

#include <stdint.h>

typedef struct {
  const int16_t *values;
  int width, height;
} DepthMap;

static void find_range(DepthMap map, int *low, int *high) {
  *low = *high = map.values[0];
  for (int i = 1; i < map.width * map.height; i++) {
    if (map.values[i] < *low)
      *low = map.values[i];
    if (map.values[i] > *high)
      *high = map.values[i];
  }
}

void stretch(uint8_t *out, DepthMap map) {
  int low, high;
  find_range(map, &low, &high);
  float scale = high > low ? 255.0f / (high - low) : 0.0f;
  for (int y = 0; y < map.height; y++)
    for (int x = 0; x < map.width; x++)
      out[y * map.width + x] =
          (uint8_t)((map.values[y * map.width + x] - low) * scale);
}

#ifdef CALLER
enum { W = 320, H = 240 };
static uint8_t *out;
static int16_t *values;
void prepare(void) { out = bytes(W * H), values = shorts(W * H); }
void run(void) { stretch(out, (DepthMap){values, W, H}); }
#endif
