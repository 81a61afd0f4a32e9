#include "kernel.h"

void covariance(int samples, int features, double x[samples][features],
                double *mean, double cov[features][features]);

enum { SAMPLES = 170, FEATURES = 130 };
static void *x, *mean, *cov;

void prepare(void) {
  x = doubles(SAMPLES * FEATURES);
  mean = doubles(FEATURES);
  cov = doubles(FEATURES * FEATURES);
}

void run(void) { covariance(SAMPLES, FEATURES, x, mean, cov); }
