/* Short-time transforms of music and their inverses, at a power of two and at
 * an audio codec's mixed radix, and the transform of an image. */

#include "program.h"

#include <kiss_fftnd.h>
#include <kiss_fftr.h>

enum { FRAMES = 5 * 44100, LONGEST = 2048, SIDE = 256 };
static float *mono;
static kiss_fft_cpx *image, *image_spectrum;

void prepare(void) {
  short *music = stereo_music(FRAMES);
  mono = allocate(FRAMES * sizeof *mono);
  for (int t = 0; t < FRAMES; t++)
    mono[t] = (music[2 * t] + music[2 * t + 1]) / 65536.0f;
  image = allocate(SIDE * SIDE * sizeof *image);
  image_spectrum = allocate(SIDE * SIDE * sizeof *image);
  for (int i = 0; i < SIDE * SIDE; i++)
    image[i].r = (float)((i / SIDE / 16 + i % SIDE / 24) % 4 + uniform());
}

static void there_and_back(int size) {
  kiss_fftr_cfg forward = kiss_fftr_alloc(size, 0, NULL, NULL);
  kiss_fftr_cfg inverse = kiss_fftr_alloc(size, 1, NULL, NULL);
  REQUIRE(forward && inverse);
  for (int t = 0; t + size <= FRAMES; t += size / 8) {
    kiss_fft_cpx spectrum[LONGEST / 2 + 1];
    float output[LONGEST];
    kiss_fftr(forward, mono + t, spectrum);
    kiss_fftri(inverse, spectrum, output);
    REQUIRE(fabsf(output[1] / size - mono[t + 1]) < 1e-4f);
    /* Each of these samples depends on the whole spectrum. */
    digest(output, size / 8 * sizeof *output);
  }
  kiss_fftr_free(forward);
  kiss_fftr_free(inverse);
}

void run(void) {
  there_and_back(LONGEST);
  there_and_back(960);
  kiss_fftnd_cfg plane = kiss_fftnd_alloc((int[]){SIDE, SIDE}, 2, 0, 0, 0);
  REQUIRE(plane);
  for (int i = 0; i < 8; i++)
    kiss_fftnd(plane, image, image_spectrum);
  digest(image_spectrum, SIDE * SIDE * sizeof *image);
  kiss_fft_free(plane);
}
