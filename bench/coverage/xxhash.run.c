/* Hashes inputs of many lengths, at once and in pieces. */

#include "results.h"

#define XXH_INLINE_ALL
#define XXH_VECTOR 0
#include "xxhash.h"

int main(void) {
  unsigned char *data = picture(100, 50, 1);
  XXH3_state_t *state = XXH3_createState();
  size_t size;
  XXH3_128bits_reset_withSeed(state, 5);
  for (size = 0; size < 5000; size += 1 + size / 20) {
    XXH64_hash_t narrow[3];
    XXH128_hash_t wide[2];
    narrow[0] = XXH32(data + 1, size, 1);
    narrow[1] = XXH64(data, size, 2);
    narrow[2] = XXH3_64bits_withSeed(data, size, size % 3);
    wide[0] = XXH3_128bits(data, size);
    XXH3_128bits_update(state, data, size);
    wide[1] = XXH3_128bits_digest(state);
    result(narrow, sizeof narrow);
    result(wide, sizeof wide);
  }
  return 0;
}
