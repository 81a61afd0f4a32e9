/* Mixes a voice into a buffer in fixed point, under while (n--). */

#include <stddef.h>
#include <stdint.h>

void mix(int16_t *dst, const int16_t *src, int16_t volume, size_t n) {
  while (n--) {
    int32_t sum = *dst + ((*src++ * volume) >> 15);
    if (sum > INT16_MAX)
      sum = INT16_MAX;
    else if (sum < INT16_MIN)
      sum = INT16_MIN;
    *dst++ = (int16_t)sum;
  }
}

#ifdef CALLER
enum { FRAMES = 4800, VOICES = 16 };
static int16_t *dst, *voices;
void prepare(void) { dst = shorts(FRAMES), voices = shorts(FRAMES * VOICES); }
void run(void) {
  for (int v = 0; v < VOICES; v++)
    mix(dst, voices + v * FRAMES, 20000, FRAMES);
}
#endif
