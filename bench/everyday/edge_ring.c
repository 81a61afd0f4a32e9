/* Filters through a circular delay line, indexed by (head + k) % n. */

int ring_filter(float *out, const float *in, int frames, float *line,
                const float *taps, int n, int head) {
  for (int i = 0; i < frames; i++) {
    head = (head + n - 1) % n;
    line[head] = in[i];
    float sum = 0.0f;
    for (int k = 0; k < n; k++)
      sum += taps[k] * line[(head + k) % n];
    out[i] = sum;
  }
  return head;
}

#ifdef CALLER
enum { FRAMES = 2000, N = 47 };
static float *out, *in, *line, *taps;
static int *head;
void prepare(void) {
  out = floats(FRAMES), in = floats(FRAMES);
  line = floats(N), taps = floats(N), head = ints(1, N);
}
void run(void) { *head = ring_filter(out, in, FRAMES, line, taps, N, *head); }
#endif
