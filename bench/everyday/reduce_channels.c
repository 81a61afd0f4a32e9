/* Sums each channel of interleaved readings, with narrow counters. */

#include <stdint.h>

void sum_channels(uint32_t *totals, const uint16_t *readings, uint8_t channels,
                  uint16_t scans) {
  for (uint8_t ch = 0; ch < channels; ch++) {
    uint32_t total = 0;
    for (uint16_t s = 0; s < scans; s++)
      total += readings[s * channels + ch] & 0x0fff;
    totals[ch] = total;
  }
}

#ifdef CALLER
enum { CHANNELS = 24, SCANS = 4000 };
static uint32_t *totals;
static uint16_t *readings;
void prepare(void) {
  totals = (uint32_t *)ints(CHANNELS, 1);
  readings = (uint16_t *)shorts(CHANNELS * SCANS);
}
void run(void) { sum_channels(totals, readings, CHANNELS, SCANS); }
#endif
