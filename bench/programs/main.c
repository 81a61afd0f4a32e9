/* Runs one program's workload.
 *
 *   program [RUNS]
 *
 * Prints the checksum of the outputs, then the CPU seconds of the runs.
 */

#include "program.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint64_t checksum;

static void mix(uint64_t word) {
  checksum = (checksum ^ word) * 0x9e3779b97f4a7c15u;
  checksum ^= checksum >> 32;
}

/* By words, since it counts in the time. */
void digest(const void *bytes, size_t size) {
  const unsigned char *at = bytes;
  mix(size);
  for (uint64_t word; size >= sizeof word; size -= sizeof word) {
    memcpy(&word, at, sizeof word);
    mix(word);
    at += sizeof word;
  }
  while (size--)
    mix(*at++);
}

void fail(const char *condition, int line) {
  fprintf(stderr, "line %d requires %s\n", line, condition);
  exit(1);
}

void *allocate(size_t size) {
  void *memory = calloc(size, 1);
  REQUIRE(memory);
  return memory;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv) {
  int runs = argc > 1 ? atoi(argv[1]) : 1;
  prepare();
  double start = now();
  for (int i = 0; i < runs; i++)
    run();
  double seconds = now() - start;
  printf("%016llx %f\n", (unsigned long long)checksum, seconds);
  return 0;
}
