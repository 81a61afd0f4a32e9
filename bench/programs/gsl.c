/* Dense linear algebra on GSL's own CBLAS: products, and a system solved by LU,
 * by QR and by Cholesky. */

#include "program.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

enum { N = 300 };
static gsl_matrix *a, *normal, *factors;
static gsl_vector *b, *x, *y, *tau;
static gsl_permutation *pivots;

void prepare(void) {
  a = gsl_matrix_alloc(N, N);
  normal = gsl_matrix_calloc(N, N);
  factors = gsl_matrix_calloc(N, N);
  b = gsl_vector_alloc(N);
  x = gsl_vector_calloc(N);
  y = gsl_vector_calloc(N);
  tau = gsl_vector_calloc(N);
  pivots = gsl_permutation_alloc(N);
  for (int i = 0; i < N * N; i++)
    a->data[i] = uniform() - 0.5;
  for (int i = 0; i < N; i++)
    b->data[i] = uniform();
}

static void check_solution(const gsl_matrix *matrix) {
  gsl_vector_memcpy(y, b);
  gsl_blas_dgemv(CblasNoTrans, 1, matrix, x, -1, y);
  REQUIRE(gsl_blas_dnrm2(y) < 1e-5);
  digest(factors->data, N * N * sizeof(double));
  digest(x->data, N * sizeof(double));
}

/* GSL's error handler aborts, so no status needs a test. */
void run(void) {
  gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, a, a, 0, factors);
  digest(factors->data, N * N * sizeof(double));
  gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1, a, a, 0, normal);

  int sign;
  gsl_matrix_memcpy(factors, a);
  gsl_linalg_LU_decomp(factors, pivots, &sign);
  gsl_linalg_LU_solve(factors, pivots, b, x);
  check_solution(a);

  gsl_matrix_memcpy(factors, a);
  gsl_linalg_QR_decomp(factors, tau);
  gsl_linalg_QR_solve(factors, tau, b, x);
  check_solution(a);

  gsl_matrix_memcpy(factors, normal);
  gsl_linalg_cholesky_decomp1(factors);
  gsl_linalg_cholesky_solve(factors, b, x);
  check_solution(normal);

  /* Power iteration. */
  for (int i = 0; i < 50; i++) {
    gsl_blas_dgemv(CblasNoTrans, 1, a, x, 0, y);
    gsl_blas_dgemv(CblasTrans, 1 / gsl_blas_dnrm2(y), a, y, 0, x);
  }
  digest(x->data, N * sizeof(double));
}
