/* A run-time test must send every overlap to the original loop. */
#include "trap.h"

void multiply(int n, unsigned *c, const unsigned *a, const unsigned *b) {
  for (int i = 0; i < n; i++) // eager: loop-version
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        c[i * n + j] += a[i * n + k] * b[k * n + j];
}

void filter(unsigned *out, const unsigned char *in, const unsigned *taps, int n, int m) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < m; k++)
      out[i] += in[i + k] * taps[k];
}

int main(void) {
  static int room[200];
  unsigned *cells = (unsigned *)room;
  for (int shift = -27; shift <= 27; shift++) {
    fill(room, 200);
    multiply(5, cells + 30 + shift, cells + 30, cells + 100);
    multiply(5, cells + 130 + shift, cells, cells + 130);
    SHOW_BYTES(room);
    filter(cells + 40 + shift, (unsigned char *)(cells + 40), cells, 18, 7);
    filter(cells + 140 + shift, (unsigned char *)cells, cells + 140, 18, 7);
    SHOW_BYTES(room);
  }
  multiply(0, NULL, NULL, NULL);
  filter(cells, NULL, NULL, 5, 0);
  return 0;
}
