/* Adds a multiple of one vector to another. */

#include <assert.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  size_t size;
  float *data;
} Vector;

#ifdef CALLER
#define REPEAT for (int r = 0; r < 60; r++)
enum { N = 2500 };
static float *x, *y;
static Vector vx, vy;
void prepare(void) {
  x = floats(N), y = floats(N);
  vx = (Vector){N, x}, vy = (Vector){N, y};
}
#endif

/* Case saxpy_plain: as a textbook writes it. */
void saxpy_plain(int n, float a, const float *x, float *y) {
  for (int i = 0; i < n; i++)
    y[i] += a * x[i];
}
#ifdef CALLER
void run(void) { REPEAT saxpy_plain(N, 0.3f, x, y); }
#endif

/* Case saxpy_size_t: a size_t counter. */
void saxpy_size_t(size_t n, float a, const float *x, float *y) {
  for (size_t i = 0; i < n; ++i)
    y[i] = a * x[i] + y[i];
}
#ifdef CALLER
void run(void) { REPEAT saxpy_size_t(N, 0.3f, x, y); }
#endif

/* Case saxpy_narrow: a 16-bit counter. */
void saxpy_narrow(uint16_t n, float a, const float *x, float *y) {
  for (uint16_t i = 0; i < n; i++)
    y[i] += a * x[i];
}
#ifdef CALLER
void run(void) { REPEAT saxpy_narrow(N, 0.3f, x, y); }
#endif

/* Case saxpy_while: while (n--) and walking pointers. */
void saxpy_while(size_t n, float a, const float *x, float *y) {
  while (n--)
    *y++ += a * *x++;
}
#ifdef CALLER
void run(void) { REPEAT saxpy_while(N, 0.3f, x, y); }
#endif

/* Case saxpy_down: the last element first. */
void saxpy_down(int n, float a, const float *x, float *y) {
  for (int i = n - 1; i >= 0; i--)
    y[i] += a * x[i];
}
#ifdef CALLER
void run(void) { REPEAT saxpy_down(N, 0.3f, x, y); }
#endif

/* Case saxpy_do: a do-while up to an end pointer. */
void saxpy_do(int n, float a, const float *x, float *y) {
  assert(n > 0);
  const float *end = x + n;
  do {
    *y += a * *x;
    y++;
  } while (++x != end);
}
#ifdef CALLER
void run(void) { REPEAT saxpy_do(N, 0.3f, x, y); }
#endif

/* Case saxpy_struct: sizes and data behind pointers to structs. */
void saxpy_struct(float a, const Vector *x, Vector *y) {
  for (size_t i = 0; i < y->size; i++)
    y->data[i] += a * x->data[i];
}
#ifdef CALLER
void run(void) { REPEAT saxpy_struct(0.3f, &vx, &vy); }
#endif

/* Case saxpy_value: structs by value. */
void saxpy_value(float a, Vector x, Vector y) {
  assert(x.size == y.size);
  for (size_t i = 0; i < y.size; i++)
    y.data[i] += a * x.data[i];
}
#ifdef CALLER
void run(void) { REPEAT saxpy_value(0.3f, vx, vy); }
#endif

/* Case saxpy_accessors: functions for the size and a checked element. */
static size_t size_of(const Vector *v) { return v->size; }
static float *element(const Vector *v, size_t i) {
  assert(i < v->size);
  return &v->data[i];
}
void saxpy_accessors(float a, const Vector *x, Vector *y) {
  for (size_t i = 0; i < size_of(y); i++)
    *element(y, i) += a * *element(x, i);
}
#ifdef CALLER
void run(void) { REPEAT saxpy_accessors(0.3f, &vx, &vy); }
#endif

/* Case saxpy_stride: an increment for each vector. */
void saxpy_stride(int n, float a, const float *x, int incx, float *y,
                  int incy) {
  int ix = incx < 0 ? (1 - n) * incx : 0;
  int iy = incy < 0 ? (1 - n) * incy : 0;
  for (int i = 0; i < n; i++) {
    y[iy] += a * x[ix];
    ix += incx;
    iy += incy;
  }
}
#ifdef CALLER
void run(void) { REPEAT saxpy_stride(N, 0.3f, x, 1, y, 1); }
#endif

/* Case saxpy_globals: everything in globals, of which the stores may alias one.
 */
int count;
float step, *velocity, *position;
void saxpy_globals(void) {
  for (int i = 0; i < count; i++)
    position[i] += step * velocity[i];
}
#ifdef CALLER
void run(void) {
  count = N, step = 0.3f, velocity = x, position = y;
  REPEAT saxpy_globals();
}
#endif
