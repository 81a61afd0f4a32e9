/* Appends samples to a stream, low byte first, and counts them in a global. */

#include <stddef.h>
#include <stdint.h>

struct stream {
  uint8_t *buf;
  size_t used, capacity;
};

unsigned long samples_written;

int write_samples(struct stream *s, const int16_t *samples, size_t count) {
  if (count > (s->capacity - s->used) / 2)
    return -1;
  for (size_t i = 0; i < count; i++) {
    uint16_t value = (uint16_t)samples[i];
    s->buf[s->used++] = value & 0xff;
    s->buf[s->used++] = value >> 8;
    samples_written++;
  }
  return 0;
}

#ifdef CALLER
enum { BLOCK = 1000, BLOCKS = 48, ROOM = 2 * BLOCK * BLOCKS };
static uint8_t *buf;
static int16_t *samples;
static int *counts;
void prepare(void) {
  buf = bytes(ROOM), samples = shorts(BLOCK * BLOCKS), counts = ints(2, 1);
}
void run(void) {
  struct stream s = {buf, 0, ROOM};
  samples_written = 0;
  for (int i = 0; i < BLOCKS; i++)
    write_samples(&s, samples + i * BLOCK, BLOCK);
  counts[0] = s.used, counts[1] = samples_written;
}
#endif
