/* One end of a wideband call: cancels the echo, removes noise, levels the gain
 * and resamples to 48 kHz, in frames of 20 ms. */

#include "program.h"

#include <speex/speex_echo.h>
#include <speex/speex_preprocess.h>
#include <speex/speex_resampler.h>

enum { RATE = 16000, FRAME = 320, TAIL = 10 * FRAME, SAMPLES = 8 * RATE };
static short *far, *microphone;

void prepare(void) {
  far = speech(SAMPLES, RATE);
  microphone = speech(SAMPLES, RATE);
  for (int t = 0; t < SAMPLES; t++) {
    /* The near end talks for one second in four. */
    int sample = microphone[t] / (t / RATE % 4 == 3 ? 2 : 200);
    for (int delay = 170, loss = 3; delay < TAIL; delay *= 2, loss *= -2)
      sample += t >= delay ? far[t - delay] / loss : 0;
    microphone[t] = (short)sample;
  }
}

void run(void) {
  int rate = RATE, on = 1;
  SpeexEchoState *echo = speex_echo_state_init(FRAME, TAIL);
  SpeexPreprocessState *filter = speex_preprocess_state_init(FRAME, RATE);
  SpeexResamplerState *resampler = speex_resampler_init(
      1, RATE, 3 * RATE, SPEEX_RESAMPLER_QUALITY_DEFAULT, NULL);
  REQUIRE(echo && filter && resampler);
  speex_echo_ctl(echo, SPEEX_ECHO_SET_SAMPLING_RATE, &rate);
  speex_preprocess_ctl(filter, SPEEX_PREPROCESS_SET_ECHO_STATE, echo);
  speex_preprocess_ctl(filter, SPEEX_PREPROCESS_SET_AGC, &on);
  for (int t = 0; t < SAMPLES; t += FRAME) {
    short clean[FRAME], output[3 * FRAME];
    spx_uint32_t taken = FRAME, made = 3 * FRAME;
    speex_echo_cancellation(echo, microphone + t, far + t, clean);
    speex_preprocess_run(filter, clean);
    speex_resampler_process_int(resampler, 0, clean, &taken, output, &made);
    REQUIRE(taken == FRAME);
    digest(output, made * sizeof *output);
  }
  speex_resampler_destroy(resampler);
  speex_preprocess_state_destroy(filter);
  speex_echo_state_destroy(echo);
}
