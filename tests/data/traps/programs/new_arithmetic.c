/* New bounds, counters and pointers must not overflow where the old do not. */
#include "trap.h"

unsigned span(int first, int last) {
  unsigned s = 0;
  for (int i = first; i < last; i++) // eager: loop-unroll-partial
    s = s * 3 + (unsigned)i;
  return s;
}

unsigned down(int first, int last) {
  unsigned s = 0;
  for (int i = first; i > last; i--)
    s = s * 3 + (unsigned)i;
  return s;
}

unsigned inclusive(long first, long last) {
  unsigned s = 0;
  for (long i = first; i <= last; i += 2)
    s = s * 3 + (unsigned)i;
  return s;
}

unsigned unsigned_span(unsigned first, unsigned last) {
  unsigned s = 0;
  for (unsigned i = first; i < last; i++)
    s = s * 3 + i;
  return s;
}

int wrapping_index(const int *a, unsigned char first, unsigned char last) {
  int s = 0;
  for (unsigned char i = first; i != last; i++)
    s += a[i];
  return s;
}

int wrapping_sum(const int *a, unsigned offset, unsigned n) {
  int s = 0;
  for (unsigned i = 1; i < n; i++)
    s += a[offset + i];
  return s;
}

int wrapping_constant(void) {
  int s = 0;
  signed char c;
  for (c = 125; c > 0; c++) // eager: loop-unroll
    s += c;
  return s * 1000 + c;
}

int read_afterwards(const int *a, int n) {
  int i, s = 0;
  for (i = 0; i < n; i += 3) // eager: loop-unroll-partial
    s += a[i];
  return s * 100 + i;
}

int backwards(const int *a, size_t n) {
  int s = 0;
  for (size_t i = n; i-- > 0;)
    s = s * 2 + a[i];
  return s;
}

/* One more step would be far past the end, and would overflow. */
int column(const int *a, int rows, int stride, int j) {
  int s = 0;
  for (int i = 0; i < rows; i++)
    s += a[i * stride + j];
  return s;
}

int huge_stride(const int *a, long rows, long stride) {
  int s = 0;
  for (long i = 0; i < rows; i++)
    s += a[i * stride];
  return s;
}

void rows_near_the_limit(int (*restrict out)[4], const int *restrict in, int first, int last) {
  for (int k = first; k < last; k++)
    for (int j = 0; j < 4; j++)
      out[0][j] += in[j] ^ (k & 7);
}

int main(void) {
  int a[256], out[1][4] = {{0}};
  fill(a, 256);
  for (int d = 0; d < 10; d++) {
    SHOW(span(INT_MAX - d, INT_MAX));
    SHOW(span(INT_MIN, INT_MIN + d));
    SHOW(span(INT_MAX - d, INT_MIN + d));
    SHOW(down(INT_MIN + d, INT_MIN));
    SHOW(down(INT_MAX, INT_MAX - d));
    SHOW(inclusive(LONG_MAX - 2 - d, LONG_MAX - 2));
    SHOW(inclusive(LONG_MIN, LONG_MIN + d));
    SHOW(unsigned_span(0, (unsigned)d));
    SHOW(unsigned_span(UINT_MAX - (unsigned)d, UINT_MAX));
    SHOW(wrapping_index(a, 252, (unsigned char)d));
    SHOW(wrapping_sum(a, UINT_MAX, (unsigned)d));
    SHOW(read_afterwards(a + 256 - d, d));
    SHOW(backwards(a, (size_t)d));
    rows_near_the_limit(out, a, INT_MAX - d, INT_MAX);
    rows_near_the_limit(out, a, INT_MIN, INT_MIN + d);
  }
  SHOW(wrapping_constant());
  SHOW(read_afterwards(NULL, 0));
  SHOW(backwards(NULL, 0));
  SHOW(column(a, 16, 16, 15));
  SHOW(column(a, 1, INT_MAX, 3));
  SHOW(column(NULL, 0, 5, 3));
  SHOW(huge_stride(a, 1, LONG_MAX / 2));
  SHOW(huge_stride(a, 1, LONG_MIN / 4));
  SHOW_BYTES(out);
  return 0;
}
