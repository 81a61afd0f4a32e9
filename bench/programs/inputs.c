/* Synthetic inputs with the structure that codecs and compressors exploit. */

#include "program.h"

#include <math.h>
#include <stdint.h>

double uniform(void) {
  static uint64_t seed = 1;
  seed = seed * 6364136223846793005u + 1442695040888963407u;
  return (double)(seed >> 11) / 9007199254740992.0;
}

typedef struct {
  double a1, a2, y1, y2;
} Resonator;

/* Returns the input that makes it ring with an amplitude of 1. */
static double tune(Resonator *r, double hertz, double bandwidth, int rate) {
  double radius = exp(-M_PI * bandwidth / rate);
  double angle = 2 * M_PI * hertz / rate;
  r->a1 = 2 * radius * cos(angle);
  r->a2 = -radius * radius;
  return sin(angle);
}

static double ring(Resonator *r, double input) {
  double y = input + r->a1 * r->y1 + r->a2 * r->y2;
  r->y2 = r->y1;
  return r->y1 = y;
}

static short clipped(double sample) {
  return (short)(sample > 32767 ? 32767 : sample < -32768 ? -32768 : sample);
}

/* Vowels, fricatives and pauses: pulses or noise through three formants. */
short *speech(int samples, int rate) {
  short *sound = allocate(sizeof(short) * samples);
  Resonator formants[3] = {0};
  double gains[3] = {0}, kind = 0;
  for (int t = 0, period = 1; t < samples; t++) {
    if (t % (rate / 8) == 0) {
      kind = uniform();
      period = (int)(rate / (100 + 80 * uniform()));
      for (int f = 0; f < 3; f++) {
        double hertz = 300 + 900 * f + 600 * uniform();
        gains[f] = tune(&formants[f], hertz, 90, rate) / (f + 1);
      }
    }
    double noise = uniform() - 0.5, sum = 0.01 * noise;
    double source = kind < 0.6 ? t % period == 0 : kind < 0.8 ? 0.1 * noise : 0;
    for (int f = 0; f < 3; f++)
      sum += ring(&formants[f], gains[f] * source);
    sound[t] = clipped(7000 * sum);
  }
  return sound;
}

/* Three plucked voices with overtones, panned apart, and a drum. */
short *stereo_music(int frames) {
  enum { RATE = 44100, VOICES = 3, PARTIALS = 6, BEAT = RATE / 6 };
  short *sound = allocate(2 * sizeof(short) * frames);
  Resonator strings[VOICES][PARTIALS] = {0};
  double drum = 0;
  for (int t = 0; t < frames; t++) {
    if (t % BEAT == 0) {
      int v = t / BEAT % VOICES;
      double hertz = (110 << v) * exp2((int)(12 * uniform()) / 12.0);
      for (int p = 1; p <= PARTIALS; p++) {
        Resonator *string = &strings[v][p - 1];
        string->y1 = tune(string, hertz * p, p, RATE) / p;
        string->y2 = 0;
      }
    }
    drum = t % (4 * BEAT) == 0 ? 1 : drum * 0.9995;
    double hit = drum * (uniform() - 0.5);
    double left = hit + 0.01 * (uniform() - 0.5);
    double right = hit + 0.01 * (uniform() - 0.5);
    for (int v = 0; v < VOICES; v++) {
      double voice = 0, pan = (v + 1.0) / (VOICES + 1);
      for (int p = 0; p < PARTIALS; p++)
        voice += ring(&strings[v][p], 0);
      left += pan * voice;
      right += (1 - pan) * voice;
    }
    sound[2 * t] = clipped(9000 * left);
    sound[2 * t + 1] = clipped(9000 * right);
  }
  return sound;
}

/* Sentences of made-up words, whose frequencies follow Zipf's law. */
char *prose(size_t size) {
  enum { WORDS = 4096, LONGEST = 12 };
  static const char LETTERS[] = "etaoinshrdlcumwfgypbvkjxqz";
  static char words[WORDS][LONGEST + 1];
  for (int w = 0; w < WORDS; w++) {
    int length = 2 + (int)(uniform() * (w < 64 ? 3 : LONGEST - 2));
    for (int i = 0; i < length; i++)
      words[w][i] = LETTERS[(int)(26 * uniform() * uniform())];
  }
  char *text = allocate(size + LONGEST + 2);
  for (size_t at = 0; at < size;) {
    for (char *c = words[(int)pow(WORDS, uniform()) - 1]; *c; c++)
      text[at++] = *c;
    double gap = uniform();
    if (gap < 0.15)
      text[at++] = gap < 0.08 ? '.' : ',';
    text[at++] = gap < 0.04 ? '\n' : ' ';
  }
  text[size] = 0;
  return text;
}
