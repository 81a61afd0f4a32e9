/* The drivers write all that their library computes to standard output. */

#ifndef LOOPCERT_BENCH_RESULTS_H
#define LOOPCERT_BENCH_RESULTS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(int holds, const char *what) {
  if (!holds) {
    fprintf(stderr, "failed: %s\n", what);
    exit(1);
  }
}

static void result(const void *bytes, size_t size) {
  require(bytes && fwrite(bytes, 1, size, stdout) == size, "a result");
}

/* Smooth bands with noise in some, so that every filter and code is used. */
static unsigned char *picture(int width, int height, int channels) {
  int count = width * height * channels, i;
  unsigned char *pixels = malloc((size_t)count);
  unsigned long seed = 1;
  require(pixels != NULL, "memory");
  for (i = 0; i < count; i++) {
    int x = i / channels % width, y = i / channels / width;
    seed = (seed * 1103515245 + 12345) & 0x7fffffff;
    pixels[i] = (unsigned char)(x / 4 * (i % channels + 1) * (y % 3) + 3 * y +
                                (y / 8 % 2 ? seed >> 26 : 0));
  }
  return pixels;
}

#endif
