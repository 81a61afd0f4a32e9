/* Counts how many hashes fall into each bucket of a table. */

#include <stddef.h>
#include <stdint.h>

void count_buckets(uint32_t *counts, uint32_t buckets, const uint32_t *hashes,
                   size_t n) {
  for (size_t i = 0; i < n; i++)
    counts[hashes[i] % buckets]++;
}

#ifdef CALLER
enum { BUCKETS = 1021, N = 50000 };
static uint32_t *counts, *hashes;
void prepare(void) {
  counts = (uint32_t *)ints(BUCKETS, 1),
  hashes = (uint32_t *)bytes(N * sizeof *hashes);
}
void run(void) { count_buckets(counts, BUCKETS, hashes, N); }
#endif
