/* Adds the inner products of all pairs of rows to a lower triangle. */

#define ROWS 140
#define COLUMNS 150

void gram(int rows, int columns, double decay, double g[ROWS][ROWS],
          double v[ROWS][COLUMNS]) {
  int r, s, c;
  for (r = 0; r < rows; r++) {
    for (s = 0; s <= r; s++)
      g[r][s] *= decay;
    for (c = 0; c < columns; c++)
      for (s = 0; s <= r; s++)
        g[r][s] += v[r][c] * v[s][c];
  }
}
