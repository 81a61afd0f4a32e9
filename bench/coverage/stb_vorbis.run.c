/* Decodes a sound, whole and after a seek. */

#include "results.h"

#include "stb_vorbis.h"

int main(int count, char **arguments) {
  static float samples[4000];
  int channels, rate, error;
  short *sound;
  require(count > 1, "a file name");
  int length = stb_vorbis_decode_filename(arguments[1], &channels, &rate, &sound);
  require(length > 4000, "decoding");
  result(sound, sizeof *sound * (size_t)(length * channels));
  stb_vorbis *stream = stb_vorbis_open_filename(arguments[1], &error, NULL);
  require(stream && stb_vorbis_seek(stream, 3000), "seeking");
  stb_vorbis_get_samples_short_interleaved(stream, 2, sound, 500);
  stb_vorbis_get_samples_float_interleaved(stream, 2, samples, 4000);
  result(sound, sizeof *sound * 500);
  result(samples, sizeof samples);
  return 0;
}
