/* Mixes tracks onto a stereo bus. Both callers of the static function pass
   global arrays and a constant length. */

#define TRACKS 16
#define BLOCK 256

float tracks[TRACKS][BLOCK], pan[TRACKS], left[BLOCK], right[BLOCK];

static void add_scaled(float *bus, const float *track, float gain, int n) {
  for (int i = 0; i < n; i++)
    bus[i] += gain * track[i];
}

void mix_block(void) {
  for (int i = 0; i < BLOCK; i++)
    left[i] = right[i] = 0.0f;
  for (int t = 0; t < TRACKS; t++) {
    add_scaled(left, tracks[t], 1.0f - pan[t], BLOCK);
    add_scaled(right, tracks[t], pan[t], BLOCK);
  }
}

#ifdef CALLER
#include <string.h>
static float *out;
void prepare(void) {
  out = floats(2 * BLOCK);
  memcpy(tracks, floats(TRACKS * BLOCK), sizeof tracks);
  for (int t = 0; t < TRACKS; t++)
    pan[t] = (t + 0.5f) / TRACKS;
}
void run(void) {
  for (int block = 0; block < 40; block++)
    mix_block();
  memcpy(out, left, sizeof left);
  memcpy(out + BLOCK, right, sizeof right);
}
#endif
