/* The product of an n by p and a p by m matrix. */

#include <assert.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  int rows, cols;
  double *data;
} Matrix;

#ifdef CALLER
enum { N = 60, M = 70, P = 80 };
static double *a, *b, *c, *a_rows[N], *b_rows[P], *c_rows[N];
static Matrix ma, mb, mc;
void prepare(void) {
  /* A row to spare, since a walking pointer steps past the last one. */
  a = doubles(N * P), b = doubles((P + 1) * M), c = doubles(N * M);
  ma = (Matrix){N, P, a}, mb = (Matrix){P, M, b}, mc = (Matrix){N, M, c};
  for (int i = 0; i < N; i++)
    a_rows[i] = a + i * P, c_rows[i] = c + i * M;
  for (int k = 0; k < P; k++)
    b_rows[k] = b + k * M;
}
#endif

/* Case matmul_plain: as a textbook writes it. */
void matmul_plain(int n, int m, int p, double *c, const double *a,
                  const double *b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) {
      double sum = 0;
      for (int k = 0; k < p; k++)
        sum += a[i * p + k] * b[k * m + j];
      c[i * m + j] = sum;
    }
}
#ifdef CALLER
void run(void) { matmul_plain(N, M, P, c, a, b); }
#endif

/* Case matmul_size_t: size_t counters, and the sum in the result. */
void matmul_size_t(size_t n, size_t m, size_t p, double *c, const double *a,
                   const double *b) {
  for (size_t i = 0; i < n; ++i)
    for (size_t j = 0; j < m; ++j) {
      c[i * m + j] = 0;
      for (size_t k = 0; k < p; ++k)
        c[i * m + j] += a[i * p + k] * b[k * m + j];
    }
}
#ifdef CALLER
void run(void) { matmul_size_t(N, M, P, c, a, b); }
#endif

/* Case matmul_narrow: 16-bit counters, declared at the top. */
void matmul_narrow(uint16_t n, uint16_t m, uint16_t p, double *c,
                   const double *a, const double *b) {
  uint16_t i, j, k;
  double sum;
  for (i = 0; i < n; i++)
    for (j = 0; j < m; j++) {
      sum = 0;
      for (k = 0; k < p; k++)
        sum += a[i * p + k] * b[k * m + j];
      c[i * m + j] = sum;
    }
}
#ifdef CALLER
void run(void) { matmul_narrow(N, M, P, c, a, b); }
#endif

/* Case matmul_walking: walking pointers, and counts that run down. */
void matmul_walking(unsigned n, unsigned m, unsigned p, double *c,
                    const double *a, const double *b) {
  while (n--) {
    for (unsigned j = 0; j < m; j++) {
      const double *pa = a, *pb = b + j;
      double sum = 0;
      for (unsigned k = p; k > 0; k--) {
        sum += *pa++ * *pb;
        pb += m;
      }
      *c++ = sum;
    }
    a += p;
  }
}
#ifdef CALLER
void run(void) { matmul_walking(N, M, P, c, a, b); }
#endif

/* Case matmul_struct: sizes and data behind pointers to structs. */
void matmul_struct(Matrix *c, const Matrix *a, const Matrix *b) {
  for (int i = 0; i < a->rows; i++)
    for (int j = 0; j < b->cols; j++) {
      double sum = 0;
      for (int k = 0; k < a->cols; k++)
        sum += a->data[i * a->cols + k] * b->data[k * b->cols + j];
      c->data[i * c->cols + j] = sum;
    }
}
#ifdef CALLER
void run(void) { matmul_struct(&mc, &ma, &mb); }
#endif

/* Case matmul_value: structs by value, and a macro for the element. */
#define AT(m, i, j) (m).data[(i) * (m).cols + (j)]
void matmul_value(Matrix c, Matrix a, Matrix b) {
  for (int i = 0; i < c.rows; i++)
    for (int j = 0; j < c.cols; j++) {
      AT(c, i, j) = 0;
      for (int k = 0; k < a.cols; k++)
        AT(c, i, j) += AT(a, i, k) * AT(b, k, j);
    }
}
#ifdef CALLER
void run(void) { matmul_value(mc, ma, mb); }
#endif

/* Case matmul_accessors: accessor functions that assert their bounds. */
static double get(const Matrix *m, int i, int j) {
  assert(i < m->rows && j < m->cols);
  return m->data[i * m->cols + j];
}
static void set(Matrix *m, int i, int j, double value) {
  assert(i < m->rows && j < m->cols);
  m->data[i * m->cols + j] = value;
}
void matmul_accessors(Matrix *c, const Matrix *a, const Matrix *b) {
  for (int i = 0; i < a->rows; i++)
    for (int j = 0; j < b->cols; j++) {
      double sum = 0;
      for (int k = 0; k < a->cols; k++)
        sum += get(a, i, k) * get(b, k, j);
      set(c, i, j, sum);
    }
}
#ifdef CALLER
void run(void) { matmul_accessors(&mc, &ma, &mb); }
#endif

/* Case matmul_helper: the inner loop in a strided dot product. */
static double dot(int n, const double *x, int incx, const double *y, int incy) {
  double sum = 0;
  for (int i = 0, ix = 0, iy = 0; i < n; i++, ix += incx, iy += incy)
    sum += x[ix] * y[iy];
  return sum;
}
void matmul_helper(int n, int m, int p, double *c, const double *a,
                   const double *b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++)
      c[i * m + j] = dot(p, &a[i * p], 1, &b[j], m);
}
#ifdef CALLER
void run(void) { matmul_helper(N, M, P, c, a, b); }
#endif

/* Case matmul_rows: rows of pointers. */
void matmul_rows(int n, int m, int p, double **c, double **a, double **b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) {
      c[i][j] = 0;
      for (int k = 0; k < p; k++)
        c[i][j] += a[i][k] * b[k][j];
    }
}
#ifdef CALLER
void run(void) { matmul_rows(N, M, P, c_rows, a_rows, b_rows); }
#endif

/* Case matmul_leading: a leading dimension for each matrix. */
void matmul_leading(int n, int m, int p, double *c, int ldc, const double *a,
                    int lda, const double *b, int ldb) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) {
      double sum = 0;
      for (int k = 0; k < p; k++)
        sum += a[i * lda + k] * b[k * ldb + j];
      c[i * ldc + j] = sum;
    }
}
#ifdef CALLER
void run(void) { matmul_leading(N, M, P, c, M, a, P, b, M); }
#endif

/* Case matmul_globals: sizes and pointers in globals. */
int height, width, depth;
double *product, *left, *right;
void matmul_globals(void) {
  for (int i = 0; i < height; i++)
    for (int j = 0; j < width; j++) {
      double sum = 0;
      for (int k = 0; k < depth; k++)
        sum += left[i * depth + k] * right[k * width + j];
      product[i * width + j] = sum;
    }
}
#ifdef CALLER
void run(void) {
  height = N, width = M, depth = P;
  product = c, left = a, right = b;
  matmul_globals();
}
#endif
