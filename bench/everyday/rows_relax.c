/* One Jacobi sweep for Poisson's equation, over float **. */

void relax(float **next, float **u, float **source, int ny, int nx, float h2) {
  for (int i = 1; i < ny - 1; i++)
    for (int j = 1; j < nx - 1; j++)
      next[i][j] = 0.25f * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] +
                            u[i][j + 1] - h2 * source[i][j]);
}

#ifdef CALLER
enum { NY = 150, NX = 200 };
static float *grids[3][NY];
void prepare(void) {
  for (int g = 0; g < 3; g++) {
    float *data = floats(NY * NX);
    for (int i = 0; i < NY; i++)
      grids[g][i] = data + i * NX;
  }
}
void run(void) {
  for (int step = 0; step < 4; step++)
    relax(grids[step % 2], grids[1 - step % 2], grids[2], NY, NX, 0.01f);
}
#endif
