/* Leapfrog steps of the wave equation in a medium of varying speed. */

void wave(int steps, int nx, int ny, float *before, float *now,
          const float *speed) {
  for (int t = 0; t < steps; t++) {
    for (int y = 1; y < ny - 1; y++)
      for (int x = 1; x < nx - 1; x++)
        before[y * nx + x] =
            2 * now[y * nx + x] - before[y * nx + x] +
            speed[y * nx + x] * (now[y * nx + x - 1] + now[y * nx + x + 1] +
                                 now[(y - 1) * nx + x] + now[(y + 1) * nx + x] -
                                 4 * now[y * nx + x]);
    float *swap = before;
    before = now;
    now = swap;
  }
}
