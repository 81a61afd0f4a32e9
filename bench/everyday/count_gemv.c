/* y += alpha * A * x for a matrix stored by columns, with a leading dimension
   and increments. */

void gemv(int m, int n, double alpha, const double *a, int lda, const double *x,
          int incx, double *y, int incy) {
  int iy = 0;
  for (int i = 0; i < m; i++) {
    double sum = 0.0;
    int ix = 0;
    for (int j = 0; j < n; j++) {
      sum += a[i + j * lda] * x[ix];
      ix += incx;
    }
    y[iy] += alpha * sum;
    iy += incy;
  }
}

#ifdef CALLER
enum { M = 250, N = 300, LDA = 260 };
static double *a, *x, *y;
void prepare(void) { a = doubles(LDA * N), x = doubles(N), y = doubles(M); }
void run(void) { gemv(M, N, 0.5, a, LDA, x, 1, y, 1); }
#endif
