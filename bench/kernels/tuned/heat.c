/* Explicit steps of the heat equation on a plate. */

#include "length.h"

void heat(int steps, int n, double u[][LENGTH(n, 150)],
          double v[][LENGTH(n, 150)]) {
  for (int t = 0; t < steps; t++) {
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < n - 1; x++)
        v[y][x] = 0.6 * u[y][x] +
                  0.1 * (u[y][x - 1] + u[y][x + 1] + u[y - 1][x] + u[y + 1][x]);
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < n - 1; x++)
        u[y][x] = 0.6 * v[y][x] +
                  0.1 * (v[y][x - 1] + v[y][x + 1] + v[y - 1][x] + v[y + 1][x]);
  }
}
