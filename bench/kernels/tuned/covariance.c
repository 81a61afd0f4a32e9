/* The covariance of the columns of a table. */

#include "length.h"

void covariance(int samples, int features, double x[][LENGTH(features, 130)],
                double *mean, double cov[][LENGTH(features, 130)]) {
  int s, f, g;
  for (f = 0; f < features; f++) {
    mean[f] = 0;
    for (s = 0; s < samples; s++)
      mean[f] += x[s][f];
    mean[f] /= samples;
  }
  for (f = 0; f < features; f++)
    for (g = f; g < features; g++) {
      cov[f][g] = 0;
      for (s = 0; s < samples; s++)
        cov[f][g] += (x[s][f] - mean[f]) * (x[s][g] - mean[g]);
      cov[f][g] /= samples - 1;
      cov[g][f] = cov[f][g];
    }
}
