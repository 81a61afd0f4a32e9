/* Hashes a buffer with each of the three algorithms. */

#include "kernel.h"

#include <xxhash.h>

enum { SIZE = 200000 };
static void *data;
static XXH64_hash_t *hashes;

void prepare(void) {
  data = bytes(SIZE);
  hashes = (void *)bytes(3 * sizeof *hashes);
}

void run(void) {
  hashes[0] = XXH32(data, SIZE, 1);
  hashes[1] = XXH64(data, SIZE, 2);
  hashes[2] = XXH3_64bits(data, SIZE);
}
