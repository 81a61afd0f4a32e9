/* Compresses text at the default level, and decompresses it again. */

#include "program.h"

#include <bzlib.h>
#include <string.h>

enum { SIZE = 400000 };
static char *text, *packed, *unpacked;

void prepare(void) {
  text = prose(SIZE);
  packed = allocate(SIZE);
  unpacked = allocate(SIZE);
}

void run(void) {
  unsigned packed_size = SIZE, size = SIZE;
  REQUIRE(!BZ2_bzBuffToBuffCompress(packed, &packed_size, text, SIZE, 9, 0, 0));
  digest(packed, packed_size);
  REQUIRE(
      !BZ2_bzBuffToBuffDecompress(unpacked, &size, packed, packed_size, 0, 0));
  REQUIRE(size == SIZE && !memcmp(unpacked, text, SIZE));
}
