/* A proportional-integral controller with an optional clamp. */

void regulate(int n, const float *gains, int clamps, const float *error,
              float *integral, float *drive) {
  for (int t = 0; t < n; t++) {
    *integral += gains[1] * error[t];
    float u = gains[0] * error[t] + *integral;
    if (clamps) {
      if (u > gains[2] + 1)
        u = gains[2] + 1;
      if (u < gains[3] - 1)
        u = gains[3] - 1;
    }
    drive[t] = u;
  }
}
