/* Slides a pattern along a signal, with size_t counters and i + m <= n. */

#include <stddef.h>

void correlate(float *score, const float *signal, size_t n,
               const float *pattern, size_t m) {
  for (size_t i = 0; i + m <= n; i++) {
    float sum = 0.0f;
    for (size_t j = 0; j < m; j++)
      sum += signal[i + j] * pattern[j];
    score[i] = sum;
  }
}

#ifdef CALLER
enum { N = 4000, M = 50 };
static float *score, *samples, *pattern;
void prepare(void) {
  score = floats(N), samples = floats(N), pattern = floats(M);
}
void run(void) { correlate(score, samples, N, pattern, M); }
#endif
