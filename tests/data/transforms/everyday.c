/* Loops as programs spell them. The harness passes sizes of at most 5. */
#include "harness.h"

#include <stdlib.h>
#include <string.h>

struct bytes {
  unsigned char *data;
  size_t length;
};

void mask(struct bytes *b, unsigned char key) {
  for (size_t i = 0; i < b->length; i++) // rewritten
    b->data[i] ^= key;
}
long size_in_memory(int *a, int n, int m) {
  struct bytes b = {(unsigned char *)a, (size_t)n * 9};
  mask(&b, (unsigned char)m);
  return 0;
}
long stores_into_its_size(int *a, int n, int m) {
  struct {
    struct bytes b;
    unsigned char room[64];
  } both = {{0, 40 + (size_t)n}, {0}};
  both.b.data = (unsigned char *)&both.b.length;
  mask(&both.b, (unsigned char)(both.b.length ^ (m & 1)));
  return (long)both.b.length + a[0];
}

static int at(int row, int column, int width) { return row * width + column; }
void doubled(int *out, const int *in, int height, int width) {
  for (int c = 0; c < width; c++) // rewritten
    for (int r = 0; r < height; r++)
      out[at(r, c, width)] = in[at(r, c, width)] * 2;
}
long helper(int *a, int n, int m) {
  doubled(a, a + m, n, 4);
  doubled(a - 16, a + 20, n, m);
  return 0;
}

unsigned column_sum(const unsigned *t, int height, int width) {
  unsigned s = 0;
  for (int c = 0; c < width; c++) // rewritten
    for (int r = 0; r < height; r++)
      s += t[r * width + c];
  return s;
}
long reduction(int *a, int n, int m) {
  return column_sum((const unsigned *)a, n, m);
}

void mix(unsigned char *p, size_t n, const unsigned char *key, size_t period) {
  for (size_t i = 0; i < n; i++) // rewritten
    p[i] ^= key[i % period];
}
long remainder_of_counter(int *a, int n, int m) {
  mix((unsigned char *)a, (size_t)n * 9, (unsigned char *)(a + m), (size_t)m + 2);
  return 0;
}

void quantize(int *a, int n, int step) {
  for (int i = 0; i < n; i++) // rewritten
    a[i] = a[i] / step ^ a[i] % step;
}
long invariant_divisor(int *a, int n, int m) {
  a[0] = -2147483647;
  a[1] = 2147483647;
  a[2] = m > 0 ? -2147483647 - 1 : 0;
  quantize(a, n * 9, m ? m : 2147483647);
  return 0;
}

unsigned hash(const char *s) {
  unsigned h = 0;
  for (size_t i = 0; i < strlen(s); i++) // rewritten
    h = h * 33 + s[i];
  return h;
}
void cut(char *s, int at) {
  for (size_t i = 0; i < strlen(s); i++)
    s[i + 1] = (int)i == at ? 0 : s[i + 1];
  s[7] ^= 1;
}
long length_as_bound(int *a, int n, int m) {
  strcpy((char *)a, "abcdefghi" + n % 3);
  cut((char *)a, m);
  return hash((char *)a);
}

void add_rows(int *out, const int *in, int rows, int columns) {
  while (rows--) { // rewritten
    int left = columns;
    do
      *out++ += *in++;
    while (--left);
  }
}
long walking(int *a, int n, int m) {
  add_rows(a, a + m, n, m + 2);
  add_rows(a - 16, a + 22, n, 5);
  return 0;
}

void smooth(int *out, const int *in, int n) {
  for (int i = 0; i < n; i++) // rewritten
    out[i] = in[i == 0 ? 0 : i - 1] + in[i + 1 < n ? i + 1 : n - 1];
}
long clamped(int *a, int n, int m) {
  smooth(a - 16, a + 20, n * 5);
  smooth(a, a + m, n * 3);
  return 0;
}

void axpy(int n, const int *x, int incx, int *y, int incy) {
  int ix = 0, iy = 0;
  for (int i = 0; i < n; i++) { // rewritten
    y[iy] += 3 * x[ix];
    ix += incx;
    iy += incy;
  }
}
long strides(int *a, int n, int m) {
  axpy(n * 5, a - 16, 1, a + 16, 1);
  axpy(n, a, m, a + 1, 1);
  return 0;
}

void checked(int *out, const int *in, int n, int m) {
  for (int j = 0; j < m; j++) // rewritten
    for (int i = 0; i < n; i++) {
      if (i >= n)
        abort();
      out[i * m + j] = in[i * m + j] + 1;
    }
}
long assertion(int *a, int n, int m) {
  checked(a, a + 1, n, m);
  checked(a - 16, a + 20, n, m);
  return 0;
}

long builtin_as_index(int *a, int n, int m) {
  int t[2] = {0, 3}, k = 0, difference;
  long s = 0;
  for (int i = 0; i < n * 4; i++) {
    s += a[t[1] + i] + a[t[1] + 2 * i - 16];
    if (i > m) {
      k = __builtin_sub_overflow(0, -2147483647 - (m & 1), &difference);
      t[k] = i & 7;
    }
  }
  return s + k;
}

static int position;
static int current(void) { return position; }
static int same(int x, int y) { return x == y; }
long unordered_operands(int *a, int n, int m) {
  long s = a[m];
  for (int i = 0; i < n; i++)
    s += same(current(), ++position);
  return s;
}
