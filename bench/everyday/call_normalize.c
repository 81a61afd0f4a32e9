/* Scales each column of a matrix to unit length, through accessors, with sqrt
   and an error exit. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  int rows, cols;
  double *data;
} Matrix;

static inline double get(const Matrix *m, int r, int c) {
  return m->data[r * m->cols + c];
}

static inline void set(Matrix *m, int r, int c, double value) {
  m->data[r * m->cols + c] = value;
}

void normalize_columns(Matrix *m) {
  for (int c = 0; c < m->cols; c++) {
    double squares = 0.0;
    for (int r = 0; r < m->rows; r++)
      squares += get(m, r, c) * get(m, r, c);
    if (squares == 0.0) {
      fprintf(stderr, "column %d is zero\n", c);
      exit(EXIT_FAILURE);
    }
    double scale = 1.0 / sqrt(squares);
    for (int r = 0; r < m->rows; r++)
      set(m, r, c, get(m, r, c) * scale);
  }
}

#ifdef CALLER
static Matrix m = {300, 210};
void prepare(void) { m.data = doubles(m.rows * m.cols); }
void run(void) { normalize_columns(&m); }
#endif
