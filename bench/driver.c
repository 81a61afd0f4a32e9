/* Times two builds of one workload against each other.
 *
 *   driver FIRST.so SECOND.so PAIRS
 *
 * Prints the median of (time of FIRST / time of SECOND), then the median time
 * of FIRST in microseconds. Exits 1 if the two leave different bytes behind.
 * Both run on the same arrays, on one core, in alternating order.
 */

#define _GNU_SOURCE
#include "kernel.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_ARRAYS = 32, MAX_PAIRS = 255 };
/* Shorter runs are repeated until they have taken this long. */
static const double LEAST_SECONDS = 0.002;

static struct {
  void *live, *initial, *expected;
  size_t size;
} arrays[MAX_ARRAYS];
static int array_count, next_array;
static uint64_t seed;

static void fail(const char *message) {
  fprintf(stderr, "driver: %s\n", message);
  exit(2);
}

static void *checked(void *pointer) {
  if (!pointer)
    fail("out of memory");
  return pointer;
}

/* The second build gets the arrays of the first. */
static void *allocate(size_t size) {
  if (next_array == MAX_ARRAYS)
    fail("too many arrays");
  if (next_array == array_count) {
    arrays[array_count].live = checked(malloc(size));
    arrays[array_count].initial = checked(malloc(size));
    arrays[array_count].expected = checked(malloc(size));
    arrays[array_count++].size = size;
  }
  return arrays[next_array++].live;
}

static double uniform(void) {
  seed = seed * 6364136223846793005u + 1442695040888963407u;
  return (double)(seed >> 11) / 9007199254740992.0;
}

#define RETURN_FILLED(type, value)                                             \
  type *array = allocate(count * sizeof(type));                                \
  for (size_t i = 0; i < count; i++)                                           \
    array[i] = (type)(value);                                                  \
  return array

double *doubles(size_t count) { RETURN_FILLED(double, uniform() + 0.5); }
float *floats(size_t count) { RETURN_FILLED(float, uniform() - 0.5); }
int *ints(size_t count, int limit) { RETURN_FILLED(int, uniform() * limit); }
short *shorts(size_t count) { RETURN_FILLED(short, uniform() * 2048 - 1024); }
unsigned char *bytes(size_t count) {
  RETURN_FILLED(unsigned char, uniform() * 256);
}

double *dominant(size_t n) {
  double *a = doubles(n * n);
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < i; j++)
      a[j * n + i] = a[i * n + j];
    a[i * n + i] += 2.0 * (double)n;
  }
  return a;
}

typedef void (*Function)(void);

static Function load(const char *path) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!library)
    fail(dlerror());
  Function prepare_data = (Function)dlsym(library, "prepare");
  Function run_once = (Function)dlsym(library, "run");
  if (!prepare_data || !run_once)
    fail("a workload needs prepare and run");
  seed = 1;
  next_array = 0;
  prepare_data();
  for (int i = 0; i < array_count; i++)
    memcpy(arrays[i].initial, arrays[i].live, arrays[i].size);
  return run_once;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double time_once(Function workload) {
  for (int i = 0; i < array_count; i++)
    memcpy(arrays[i].live, arrays[i].initial, arrays[i].size);
  double start = now();
  workload();
  return now() - start;
}

static double time_of(Function workload) {
  double total = 0;
  int runs = 0;
  for (; total < LEAST_SECONDS; runs++)
    total += time_once(workload);
  return total / runs;
}

static int agree(Function first, Function second) {
  int changed = 0;
  time_once(first);
  for (int i = 0; i < array_count; i++) {
    memcpy(arrays[i].expected, arrays[i].live, arrays[i].size);
    changed |= memcmp(arrays[i].live, arrays[i].initial, arrays[i].size) != 0;
  }
  if (!changed)
    fail("the workload has no result");
  time_once(second);
  for (int i = 0; i < array_count; i++)
    if (memcmp(arrays[i].live, arrays[i].expected, arrays[i].size) != 0)
      return 0;
  return 1;
}

static int compare(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

static double median(double *values, int count) {
  qsort(values, (size_t)count, sizeof *values, compare);
  return values[count / 2];
}

static void pin(void) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(sched_getcpu(), &cores);
  if (sched_setaffinity(0, sizeof cores, &cores) != 0)
    fail("cannot pin to a core");
}

int main(int argc, char **argv) {
  int pairs = argc == 4 ? atoi(argv[3]) : 0;
  if (pairs < 1 || pairs > MAX_PAIRS)
    fail("usage: driver FIRST.so SECOND.so PAIRS");
  pin();
  Function builds[2];
  builds[0] = load(argv[1]);
  builds[1] = load(argv[2]);
  if (!agree(builds[0], builds[1])) {
    fprintf(stderr, "driver: the results differ\n");
    return 1;
  }
  double ratios[MAX_PAIRS], times[MAX_PAIRS];
  for (int pair = 0; pair < pairs; pair++) {
    double took[2];
    took[pair % 2] = time_of(builds[pair % 2]);
    took[1 - pair % 2] = time_of(builds[1 - pair % 2]);
    ratios[pair] = took[0] / took[1];
    times[pair] = took[0];
  }
  printf("%f %f\n", median(ratios, pairs), 1e6 * median(times, pairs));
  return 0;
}
