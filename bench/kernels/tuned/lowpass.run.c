#include "kernel.h"

void lowpass(size_t channels, size_t frames, float *out, const float *in,
             const float *gain);

enum { CHANNELS = 14, FRAMES = 9000 };
static float *out, *in, *gain;

void prepare(void) {
  out = floats(CHANNELS * FRAMES);
  in = floats(CHANNELS * FRAMES);
  gain = floats(CHANNELS);
  for (int c = 0; c < CHANNELS; c++)
    gain[c] += 0.5f;
}

void run(void) { lowpass(CHANNELS, FRAMES, out, in, gain); }
