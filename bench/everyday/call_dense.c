/* A layer of a neural network. One helper holds the inner loop and an assert,
   and another calls expf. */

#include <assert.h>
#include <math.h>

static float dot(const float *a, const float *b, int n) {
  assert(n > 0);
  float sum = 0.0f;
  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

static float sigmoid(float x) { return 1.0f / (1.0f + expf(-x)); }

void dense(float *out, const float *in, const float *weights, const float *bias,
           int inputs, int outputs) {
  for (int o = 0; o < outputs; o++)
    out[o] = sigmoid(dot(weights + o * inputs, in, inputs) + bias[o]);
}

#ifdef CALLER
enum { INPUTS = 400, OUTPUTS = 250 };
static float *out, *in, *weights, *bias;
void prepare(void) {
  out = floats(OUTPUTS), in = floats(INPUTS);
  weights = floats(INPUTS * OUTPUTS), bias = floats(OUTPUTS);
}
void run(void) { dense(out, in, weights, bias, INPUTS, OUTPUTS); }
#endif
