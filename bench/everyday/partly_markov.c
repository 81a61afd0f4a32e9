/* Steps a Markov chain until it settles, and reports each step to a callback.
 */

#include <math.h>

int settle(double *p, double *next, const double *transition, int n,
           int max_steps, double tolerance, void (*report)(int, double)) {
  for (int step = 0; step < max_steps; step++) {
    for (int j = 0; j < n; j++) {
      next[j] = 0.0;
      for (int i = 0; i < n; i++)
        next[j] += p[i] * transition[i * n + j];
    }
    double change = 0.0;
    for (int j = 0; j < n; j++) {
      change += fabs(next[j] - p[j]);
      p[j] = next[j];
    }
    if (report)
      report(step, change);
    if (change < tolerance)
      return 1;
  }
  return 0;
}

#ifdef CALLER
enum { N = 180, STEPS = 10 };
static double *p, *next, *transition, *changes;
static void record(int step, double change) { changes[step] = change; }
void prepare(void) {
  p = doubles(N), next = doubles(N), changes = doubles(STEPS);
  transition = doubles(N * N);
  for (int i = 0; i < N; i++) {
    double total = 0;
    for (int j = 0; j < N; j++)
      total += transition[i * N + j];
    for (int j = 0; j < N; j++)
      transition[i * N + j] /= total;
  }
}
void run(void) { settle(p, next, transition, N, STEPS, 1e-9, record); }
#endif
