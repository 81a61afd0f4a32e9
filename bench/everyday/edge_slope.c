/* A derivative by central differences, one-sided at the first and last point.
 */

void slope(float *dy, const float *y, int n, float rate) {
  for (int i = 0; i < n; i++) {
    if (i == 0)
      dy[i] = (y[1] - y[0]) * rate;
    else if (i == n - 1)
      dy[i] = (y[i] - y[i - 1]) * rate;
    else
      dy[i] = (y[i + 1] - y[i - 1]) * 0.5f * rate;
  }
}

#ifdef CALLER
enum { N = 3000, TRACES = 24 };
static float *dy, *y;
void prepare(void) { dy = floats(N * TRACES), y = floats(N * TRACES); }
void run(void) {
  for (int t = 0; t < TRACES; t++)
    slope(dy + t * N, y + t * N, N, 100.0f);
}
#endif
