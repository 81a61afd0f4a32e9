/* Converts stereo music from 44.1 to 48 kHz, and speech from 16 to 8 kHz, with
 * each of the three sinc converters. */

#include "program.h"

#include <samplerate.h>

enum { FRAMES = 32768, BLOCK = 1024 };
static short *music, *voice;

void prepare(void) {
  music = stereo_music(FRAMES);
  voice = speech(FRAMES, 16000);
}

static void convert(int converter, const short *sound, int channels,
                    double ratio) {
  int error;
  SRC_STATE *state = src_new(converter, channels, &error);
  REQUIRE(state);
  for (int t = 0; t < FRAMES; t += BLOCK) {
    float input[2 * BLOCK], output[4 * BLOCK];
    short samples[4 * BLOCK];
    src_short_to_float_array(sound + t * channels, input, BLOCK * channels);
    SRC_DATA block = {.data_in = input,
                      .data_out = output,
                      .input_frames = BLOCK,
                      .output_frames = 2 * BLOCK,
                      .end_of_input = t + BLOCK == FRAMES,
                      .src_ratio = ratio};
    REQUIRE(src_process(state, &block) == 0);
    REQUIRE(block.input_frames_used == BLOCK);
    int made = (int)block.output_frames_gen * channels;
    src_float_to_short_array(output, samples, made);
    digest(output, made * sizeof *output);
    digest(samples, made * sizeof *samples);
  }
  src_delete(state);
}

void run(void) {
  for (int c = SRC_SINC_BEST_QUALITY; c <= SRC_SINC_FASTEST; c++) {
    convert(c, music, 2, 48000.0 / 44100);
    convert(c, voice, 1, 0.5);
  }
}
