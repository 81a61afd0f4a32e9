/* What a workload gives the timing driver, and what the driver gives it. */

#ifndef LOOPCERT_BENCH_KERNEL_H
#define LOOPCERT_BENCH_KERNEL_H

#include <stddef.h>

/* Allocates and fills the data. Not timed. */
void prepare(void);
/* One timed run. The driver restores every array before each. */
void run(void);

/* Seeded arrays. All of their bytes count as the result. */
double *doubles(size_t count); /* in [0.5, 1.5) */
float *floats(size_t count);   /* in [-0.5, 0.5) */
int *ints(size_t count, int limit);
short *shorts(size_t count); /* in [-1024, 1024) */
unsigned char *bytes(size_t count);
/* An n by n matrix that is symmetric and diagonally dominant. */
double *dominant(size_t n);

#endif
