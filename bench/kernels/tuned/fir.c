/* A finite impulse response filter on audio samples. */

void fir(int n, int taps, float *out, const float *in, const float *h) {
  for (int i = 0; i < n; i++) {
    out[i] = 0;
    for (int k = 0; k < taps; k++)
      out[i] += h[k] * in[i + k];
  }
}
