/* An integer filter of eight taps, in several spellings. caller.h gives the
   format. */

/* Case fir8_short: short samples, and the sum in a local. */
void fir8_short(int n, short *out, const short *in, const short *tap) {
  for (int i = 0; i < n; i++) {
    int sum = 0;
    for (int k = 0; k < 8; k++)
      sum += tap[k] * in[i + k];
    out[i] = sum >> 10;
  }
}
void run(void) { REPEAT(50) fir8_short(N, sa, sb, sc); }

/* Case fir8_short_out: short samples, and the sum in out[i]. */
void fir8_short_out(int n, int *out, const short *in, const short *tap) {
  for (int i = 0; i < n; i++) {
    out[i] = 0;
    for (int k = 0; k < 8; k++)
      out[i] += tap[k] * in[i + k];
  }
}
void run(void) { REPEAT(50) fir8_short_out(N, ia, sb, sc); }

/* Case fir8_int: int samples, and the sum in a local. */
void fir8_int(int n, int *out, const int *in, const int *tap) {
  for (int i = 0; i < n; i++) {
    int sum = 0;
    for (int k = 0; k < 8; k++)
      sum += tap[k] * in[i + k];
    out[i] = sum;
  }
}
void run(void) { REPEAT(30) fir8_int(N, ia, ib, ic); }

/* Case fir8_int_out: int samples, and the sum in out[i]. */
void fir8_int_out(int n, int *out, const int *in, const int *tap) {
  for (int i = 0; i < n; i++) {
    out[i] = 0;
    for (int k = 0; k < 8; k++)
      out[i] += tap[k] * in[i + k];
  }
}
void run(void) { REPEAT(20) fir8_int_out(N, ia, ib, ic); }

/* Case fir8_struct: the taps and the scale come through a struct. */
struct filter {
  short tap[8];
  int shift;
};
void fir8_struct(const struct filter *f, int n, short *out, const short *in) {
  for (int i = 0; i < n; i++) {
    int sum = 0;
    for (int k = 0; k < 8; k++)
      sum += f->tap[k] * in[i + k];
    out[i] = sum >> f->shift;
  }
}
void run(void) {
  struct filter f = {.shift = 10};
  LOAD(f.tap, sc);
  REPEAT(50) fir8_struct(&f, N, sa, sb);
}

/* Case fir8_behind: each output looks back, so the samples are read in reverse. */
void fir8_behind(int n, int *restrict out, const short *restrict in,
                 const short *restrict tap) {
  for (int i = 7; i < n; i++) {
    int sum = 0;
    for (int k = 0; k < 8; k++)
      sum += tap[k] * in[i - k];
    out[i] = sum;
  }
}
void run(void) { REPEAT(10) fir8_behind(N, ia, sb, sc); }

/* Case fir8_channels: two interleaved channels. An interchange would leave an
   inner loop of two trips. */
void fir8_channels(int n, int channels, int *out, const short *in,
                   const short *tap) {
  for (int c = 0; c < channels; c++)
    for (int i = 0; i < n; i++) {
      int sum = 0;
      for (int k = 0; k < 8; k++)
        sum += tap[k] * in[(i + k) * channels + c];
      out[i * channels + c] = sum;
    }
}
void run(void) { REPEAT(20) fir8_channels(N / 2, 2, ia, sb, sc); }
