/* The sum of each column of a table of integers. */

#include <stddef.h>

typedef struct {
  int rows, cols;
  int *cells;
} Table;

#ifdef CALLER
enum { ROWS = 220, COLS = 300 };
static int *sums, *a, *a_rows[ROWS];
static Table table;
void prepare(void) {
  /* A row to spare, since a walking pointer steps past the last one. */
  sums = ints(COLS, 1000), a = ints((ROWS + 1) * COLS, 1000);
  table = (Table){ROWS, COLS, a};
  for (int i = 0; i < ROWS; i++)
    a_rows[i] = a + i * COLS;
}
#endif

/* Case colsum_plain: as a textbook writes it. */
void colsum_plain(int rows, int cols, int *sums, const int *a) {
  for (int j = 0; j < cols; j++) {
    int sum = 0;
    for (int i = 0; i < rows; i++)
      sum += a[i * cols + j];
    sums[j] = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_plain(ROWS, COLS, sums, a); }
#endif

/* Case colsum_size_t: size_t counters, tested with !=. */
void colsum_size_t(size_t rows, size_t cols, int *sums, const int *a) {
  for (size_t j = 0; j != cols; ++j) {
    int sum = 0;
    for (size_t i = 0; i != rows; ++i)
      sum += a[i * cols + j];
    sums[j] = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_size_t(ROWS, COLS, sums, a); }
#endif

/* Case colsum_unsigned: unsigned counters, whose index may wrap. */
void colsum_unsigned(unsigned rows, unsigned cols, int *sums, const int *a) {
  for (unsigned j = 0; j < cols; j++) {
    sums[j] = 0;
    for (unsigned i = 0; i < rows; i++)
      sums[j] += a[i * cols + j];
  }
}
#ifdef CALLER
void run(void) { colsum_unsigned(ROWS, COLS, sums, a); }
#endif

/* Case colsum_down: both counters run down. */
void colsum_down(size_t rows, size_t cols, int *sums, const int *a) {
  for (size_t j = cols; j-- > 0;) {
    int sum = 0;
    for (size_t i = rows; i-- > 0;)
      sum += a[i * cols + j];
    sums[j] = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_down(ROWS, COLS, sums, a); }
#endif

/* Case colsum_walking: a pointer that steps down the column. */
void colsum_walking(int rows, int cols, int *sums, const int *a) {
  for (int *end = sums + cols; sums < end; sums++, a++) {
    const int *p = a;
    int sum = 0, left = rows;
    while (left--) {
      sum += *p;
      p += cols;
    }
    *sums = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_walking(ROWS, COLS, sums, a); }
#endif

/* Case colsum_struct: sizes in a struct, which the stores may alias. */
void colsum_struct(int *sums, const Table *t) {
  for (int j = 0; j < t->cols; j++) {
    sums[j] = 0;
    for (int i = 0; i < t->rows; i++)
      sums[j] += t->cells[i * t->cols + j];
  }
}
#ifdef CALLER
void run(void) { colsum_struct(sums, &table); }
#endif

/* Case colsum_value: a struct by value, also to its accessor. */
static inline int cell(Table t, int i, int j) {
  return t.cells[i * t.cols + j];
}
void colsum_value(int *sums, Table t) {
  for (int j = 0; j < t.cols; j++) {
    int sum = 0;
    for (int i = 0; i < t.rows; i++)
      sum += cell(t, i, j);
    sums[j] = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_value(sums, table); }
#endif

/* Case colsum_helper: the inner loop in a helper. */
static int column_total(const Table *t, int j) {
  int sum = 0;
  for (int i = 0; i < t->rows; i++)
    sum += t->cells[i * t->cols + j];
  return sum;
}
void colsum_helper(int *sums, const Table *t) {
  for (int j = 0; j < t->cols; j++)
    sums[j] = column_total(t, j);
}
#ifdef CALLER
void run(void) { colsum_helper(sums, &table); }
#endif

/* Case colsum_rows: rows of pointers. */
void colsum_rows(int rows, int cols, int *sums, int **a) {
  for (int j = 0; j < cols; j++) {
    int sum = 0;
    for (int i = 0; i < rows; i++)
      sum += a[i][j];
    sums[j] = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_rows(ROWS, COLS, sums, a_rows); }
#endif

/* Case colsum_leading: a leading dimension, and an increment for the result. */
void colsum_leading(int rows, int cols, int *sums, int inc, const int *a,
                    int lda) {
  for (int j = 0, js = 0; j < cols; j++, js += inc) {
    int sum = 0;
    for (int i = 0, ij = j; i < rows; i++, ij += lda)
      sum += a[ij];
    sums[js] = sum;
  }
}
#ifdef CALLER
void run(void) { colsum_leading(ROWS, COLS, sums, 1, a, COLS); }
#endif

/* Case colsum_globals: sizes and pointers in globals. */
int row_count, col_count, *totals, *cells;
void colsum_globals(void) {
  for (int j = 0; j < col_count; j++) {
    totals[j] = 0;
    for (int i = 0; i < row_count; i++)
      totals[j] += cells[i * col_count + j];
  }
}
#ifdef CALLER
void run(void) {
  row_count = ROWS, col_count = COLS, totals = sums, cells = a;
  colsum_globals();
}
#endif
