/* Divides coefficients by a step, rounding to the nearest. */

#include <stdint.h>

void quantize(int16_t *levels, const int16_t *coefficients, int n, int step) {
  for (int i = 0; i < n; i++) {
    int c = coefficients[i];
    levels[i] = (c + (c < 0 ? -step : step) / 2) / step;
  }
}

#ifdef CALLER
enum { N = 1024, BLOCKS = 48 };
static int16_t *levels, *coefficients;
void prepare(void) {
  levels = shorts(N * BLOCKS), coefficients = shorts(N * BLOCKS);
}
void run(void) {
  for (int b = 0; b < BLOCKS; b++)
    quantize(levels + b * N, coefficients + b * N, N, 5 + b);
}
#endif
