/* What a program's driver gives main.c, and what it gets from there and from
 * inputs.c. NAME.c is the driver, and NAME.toml says what to build for it. */

#ifndef LOOPCERT_BENCH_PROGRAM_H
#define LOOPCERT_BENCH_PROGRAM_H

#include <stddef.h>

/* Makes the input. Not timed. */
void prepare(void);
/* One timed run. It may be repeated. */
void run(void);

/* Adds an output to the checksum. */
void digest(const void *bytes, size_t size);
#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))
void fail(const char *condition, int line);
/* Zeroed, and never null. */
void *allocate(size_t size);

/* Seeded inputs. */
double uniform(void); /* in [0, 1) */
short *speech(int samples, int rate);
short *stereo_music(int frames); /* interleaved, at 44.1 kHz */
char *prose(size_t size);        /* with a null after it */

#endif
