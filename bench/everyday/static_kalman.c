/* The prediction step of a Kalman filter. Every caller of the static functions
   passes distinct arrays and a constant size. */

#define STATES 12

float covariance[STATES * STATES], model[STATES * STATES], noise[STATES];

static void multiply(float *c, const float *a, const float *b, int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      c[i * n + j] = 0.0f;
      for (int k = 0; k < n; k++)
        c[i * n + j] += a[i * n + k] * b[k * n + j];
    }
}

static void transpose(float *t, const float *a, int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      t[j * n + i] = a[i * n + j];
}

void predict(void) {
  float product[STATES * STATES], transposed[STATES * STATES];
  multiply(product, model, covariance, STATES);
  transpose(transposed, model, STATES);
  multiply(covariance, product, transposed, STATES);
  for (int i = 0; i < STATES; i++)
    covariance[i * STATES + i] += noise[i];
}

#ifdef CALLER
#include <string.h>
static float *values;
void prepare(void) {
  values = floats(STATES * STATES);
  for (int i = 0; i < STATES * STATES; i++)
    model[i] = 0.5f * values[i];
  for (int i = 0; i < STATES; i++)
    noise[i] = 0.1f;
}
void run(void) {
  memcpy(covariance, values, sizeof covariance);
  for (int step = 0; step < 60; step++)
    predict();
  memcpy(values, covariance, sizeof covariance);
}
#endif
