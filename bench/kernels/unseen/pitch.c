/* The autocorrelation of a frame of audio, for finding its pitch. */

void pitch(int n, int lags, const float *x, float *r) {
  for (int lag = 0; lag < lags; lag++) {
    float sum = 0;
    for (int i = lag; i < n; i++)
      sum += x[i] * x[i - lag];
    r[lag] = sum;
  }
}
