/* Encodes stereo music as MP3, at a constant 128 kbit/s and at -V2. */

#include "program.h"

#include <lame.h>

enum { FRAME = 1152, FRAMES = 64 * FRAME };
static short *music;

void prepare(void) { music = stereo_music(FRAMES); }

static void encode(vbr_mode mode) {
  static unsigned char mp3[LAME_MAXMP3BUFFER];
  lame_t encoder = lame_init();
  REQUIRE(encoder);
  lame_set_VBR(encoder, mode);
  if (mode == vbr_off)
    lame_set_brate(encoder, 128);
  else
    lame_set_VBR_q(encoder, 2);
  REQUIRE(lame_init_params(encoder) == 0);
  for (int t = 0; t <= FRAMES; t += FRAME) {
    int size = t == FRAMES
                   ? lame_encode_flush(encoder, mp3, sizeof mp3)
                   : lame_encode_buffer_interleaved(encoder, music + 2 * t,
                                                    FRAME, mp3, sizeof mp3);
    REQUIRE(size >= 0);
    digest(mp3, size);
  }
  lame_close(encoder);
}

void run(void) {
  encode(vbr_off);
  encode(vbr_default);
}
