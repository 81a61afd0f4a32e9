/* What the programs print with. */
#ifndef TRAP_H
#define TRAP_H

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHOW(value) printf("%s = %lld\n", #value, (long long)(value))
#define SHOW_FLOAT(value) printf("%s = %a\n", #value, (double)(value))
#define SHOW_BYTES(object) show_bytes(#object, &(object), sizeof(object))

static inline void show_bytes(const char *name, const void *start, size_t size) {
  const unsigned char *bytes = start;
  unsigned long hash = 0;
  while (size--)
    hash = hash * 31 + *bytes++;
  printf("%s: %lx\n", name, hash);
}

static inline void fill(int *cells, size_t count) {
  for (size_t i = 0; i < count; i++)
    cells[i] = (int)(i * 37 % 23) - 7;
}

static inline void fill_doubles(double *cells, size_t count) {
  for (size_t i = 0; i < count; i++)
    cells[i] = 1.0 / (double)(i * 37 % 23 + 3);
}

#endif
