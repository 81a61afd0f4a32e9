/* A one-pole filter on each channel of a recording. */

#include <stddef.h>

void lowpass(size_t channels, size_t frames, float *out, const float *in,
             const float *gain) {
  for (size_t c = 0; c < channels; c++) {
    float state = 0;
    for (size_t t = 0; t < frames; t++) {
      state += gain[c] * (in[c * frames + t] - state);
      out[c * frames + t] = state;
    }
  }
}
