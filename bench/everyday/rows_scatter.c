/* The scatter matrix of a table of observations, over m->rows[i]. */

struct table {
  int height, width;
  double **rows;
};

void scatter(struct table *out, const struct table *m, const double *mean) {
  for (int i = 0; i < m->width; i++)
    for (int j = 0; j < m->width; j++) {
      out->rows[i][j] = 0.0;
      for (int k = 0; k < m->height; k++)
        out->rows[i][j] +=
            (m->rows[k][i] - mean[i]) * (m->rows[k][j] - mean[j]);
    }
}

#ifdef CALLER
enum { H = 150, W = 44 };
static double *out_rows[W], *rows[H], *mean;
void prepare(void) {
  double *out = doubles(W * W), *data = doubles(H * W);
  for (int i = 0; i < W; i++)
    out_rows[i] = out + i * W;
  for (int i = 0; i < H; i++)
    rows[i] = data + i * W;
  mean = doubles(W);
}
void run(void) {
  scatter(&(struct table){W, W, out_rows}, &(struct table){H, W, rows}, mean);
}
#endif
