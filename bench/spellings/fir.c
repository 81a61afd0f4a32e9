/* A finite impulse response filter on float samples. */

#include <assert.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  float *data;
  int length;
} Signal;

#ifdef CALLER
enum { N = 5000, TAPS = 39, LENGTH = N + TAPS - 1 };
static float *out, *in, *h;
static Signal s_out, s_in, s_h;
void prepare(void) {
  out = floats(N), in = floats(LENGTH), h = floats(TAPS);
  s_out = (Signal){out, N}, s_in = (Signal){in, LENGTH},
  s_h = (Signal){h, TAPS};
}
#endif

/* Case fir_plain: as a textbook writes it. */
void fir_plain(int n, int taps, float *out, const float *in, const float *h) {
  for (int i = 0; i < n; i++) {
    float sum = 0;
    for (int k = 0; k < taps; k++)
      sum += h[k] * in[i + k];
    out[i] = sum;
  }
}
#ifdef CALLER
void run(void) { fir_plain(N, TAPS, out, in, h); }
#endif

/* Case fir_size_t: size_t counters, bounded by the length of the input. */
void fir_size_t(size_t length, size_t taps, float *out, const float *in,
                const float *h) {
  for (size_t i = 0; i + taps <= length; i++) {
    float sum = 0;
    for (size_t k = 0; k < taps; k++)
      sum += h[k] * in[i + k];
    out[i] = sum;
  }
}
#ifdef CALLER
void run(void) { fir_size_t(LENGTH, TAPS, out, in, h); }
#endif

/* Case fir_narrow: a 16-bit and an 8-bit counter. */
void fir_narrow(uint16_t n, uint8_t taps, float *out, const float *in,
                const float *h) {
  for (uint16_t i = 0; i < n; i++) {
    float sum = 0;
    for (uint8_t k = 0; k < taps; k++)
      sum += h[k] * in[i + k];
    out[i] = sum;
  }
}
#ifdef CALLER
void run(void) { fir_narrow(N, TAPS, out, in, h); }
#endif

/* Case fir_while: while (n--) and walking pointers. */
void fir_while(unsigned n, unsigned taps, float *out, const float *in,
               const float *h) {
  while (n--) {
    const float *x = in++, *c = h;
    unsigned k = taps;
    float sum = 0;
    while (k--)
      sum += *c++ * *x++;
    *out++ = sum;
  }
}
#ifdef CALLER
void run(void) { fir_while(N, TAPS, out, in, h); }
#endif

/* Case fir_do: do-while loops, after an assert that they run. */
void fir_do(int n, int taps, float *out, const float *in, const float *h) {
  assert(n > 0 && taps > 0);
  int i = 0;
  do {
    float sum = 0;
    int k = 0;
    do {
      sum += h[k] * in[i + k];
    } while (++k < taps);
    out[i] = sum;
  } while (++i < n);
}
#ifdef CALLER
void run(void) { fir_do(N, TAPS, out, in, h); }
#endif

/* Case fir_down: the last output first. */
void fir_down(int n, int taps, float *out, const float *in, const float *h) {
  for (int i = n - 1; i >= 0; i--) {
    float sum = 0;
    for (int k = 0; k < taps; k++)
      sum += h[k] * in[i + k];
    out[i] = sum;
  }
}
#ifdef CALLER
void run(void) { fir_down(N, TAPS, out, in, h); }
#endif

/* Case fir_struct: lengths and data behind pointers to structs. */
void fir_struct(Signal *out, const Signal *in, const Signal *h) {
  for (int i = 0; i < out->length; i++) {
    out->data[i] = 0;
    for (int k = 0; k < h->length; k++)
      out->data[i] += h->data[k] * in->data[i + k];
  }
}
#ifdef CALLER
void run(void) { fir_struct(&s_out, &s_in, &s_h); }
#endif

/* Case fir_value: structs by value, and an assert for each window. */
void fir_value(Signal out, Signal in, Signal h) {
  for (int i = 0; i < out.length; i++) {
    assert(i + h.length <= in.length);
    float sum = 0;
    for (int k = 0; k < h.length; k++)
      sum += h.data[k] * in.data[i + k];
    out.data[i] = sum;
  }
}
#ifdef CALLER
void run(void) { fir_value(s_out, s_in, s_h); }
#endif

/* Case fir_helper: the inner loop in a helper. */
static float dot(const float *a, const float *b, int n) {
  float sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}
void fir_helper(int n, int taps, float *out, const float *in, const float *h) {
  for (int i = 0; i < n; i++)
    out[i] = dot(h, in + i, taps);
}
#ifdef CALLER
void run(void) { fir_helper(N, TAPS, out, in, h); }
#endif

/* Case fir_stride: one channel of interleaved audio, which here is mono. */
void fir_stride(int n, int taps, int stride, float *out, const float *in,
                const float *h) {
  for (int i = 0; i < n; i++) {
    float sum = 0;
    for (int k = 0; k < taps; k++)
      sum += h[k] * in[(i + k) * stride];
    out[i * stride] = sum;
  }
}
#ifdef CALLER
void run(void) { fir_stride(N, TAPS, 1, out, in, h); }
#endif

/* Case fir_globals: the filter and the block size in globals. */
int block_size, tap_count;
const float *coefficients;
void fir_globals(float *out, const float *in) {
  for (int i = 0; i < block_size; i++) {
    float sum = 0;
    for (int k = 0; k < tap_count; k++)
      sum += coefficients[k] * in[i + k];
    out[i] = sum;
  }
}
#ifdef CALLER
void run(void) {
  block_size = N, tap_count = TAPS, coefficients = h;
  fir_globals(out, in);
}
#endif
