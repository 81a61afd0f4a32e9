/* Loops with a small, constant trip count. caller.h gives the format. */

/* Case fixed2: a gain for each of two channels. */
void fixed2(int frames, float *out, const float *in, const float *gain) {
  for (int t = 0; t < frames; t++)
    for (int c = 0; c < 2; c++)
      out[2 * t + c] = gain[c] * in[2 * t + c];
}
void run(void) { REPEAT(150) fixed2(N / 2, fa, fb, fc); }

/* Case fixed3: squared lengths of vectors in space. */
void fixed3(int n, double *restrict length, const double *restrict point) {
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int d = 0; d < 3; d++)
      sum += point[3 * i + d] * point[3 * i + d];
    length[i] = sum;
  }
}
void run(void) { REPEAT(150) fixed3(N / 3, da, db); }

/* Case fixed4: exactly one vector of floats, with restrict. */
void fixed4(int n, float *restrict pixel, const float *restrict tint) {
  for (int i = 0; i < n; i++)
    for (int c = 0; c < 4; c++)
      pixel[4 * i + c] += tint[c];
}
void run(void) { REPEAT(500) fixed4(N / 4, fa, fb); }

/* Case fixed4_alone: a function that is only a loop of four trips. */
void fixed4_alone(int *restrict out, const int *restrict a) {
  for (int i = 0; i < 4; i++)
    out[i] += a[i];
}
void run(void) { REPEAT(40000) fixed4_alone(ia + 4 * (r & 255), ib); }

/* Case fixed8_dot: gcc -O2 vectorizes the inner loop only while it is a loop. */
void fixed8_dot(int rows, int *score, const short *feature, const short *weight) {
  for (int row = 0; row < rows; row++) {
    int sum = 0;
    for (int k = 0; k < 8; k++)
      sum += feature[8 * row + k] * weight[k];
    score[row] = sum;
  }
}
void run(void) { REPEAT(500) fixed8_dot(N / 8, ia, sa, sb); }

/* Case fixed8_bits: the bits of each byte, reversed. */
void fixed8_bits(int n, unsigned char *out, const unsigned char *in) {
  for (int i = 0; i < n; i++) {
    unsigned mirror = 0;
    for (int bit = 0; bit < 8; bit++)
      mirror = mirror << 1 | (in[i] >> bit & 1);
    out[i] = mirror;
  }
}
void run(void) { REPEAT(15) fixed8_bits(N, ba, bb); }

/* Case fixed16_xor: exactly one vector of bytes. */
void fixed16_xor(int blocks, unsigned char *restrict data,
                 const unsigned char *restrict key) {
  for (int b = 0; b < blocks; b++)
    for (int k = 0; k < 16; k++)
      data[16 * b + k] ^= key[k];
}
void run(void) { REPEAT(1501) fixed16_xor(N / 16, ba, bb); }

/* Case fixed16_distance: sums of absolute differences of bytes. */
void fixed16_distance(int n, int *distance, const unsigned char *line,
                      const unsigned char *block) {
  for (int i = 0; i < n; i++) {
    int sum = 0;
    for (int k = 0; k < 16; k++) {
      int d = line[i + k] - block[k];
      sum += d < 0 ? -d : d;
    }
    distance[i] = sum;
  }
}
void run(void) { REPEAT(50) fixed16_distance(N, ia, ba, bb); }

/* Case fixed16_global: shifts a global delay line by one. */
int history[17];
void fixed16_global(int sample) {
  for (int k = 0; k < 16; k++)
    history[k] = history[k + 1];
  history[16] = sample;
}
void run(void) {
  LOAD(history, ia);
  REPEAT(15000) fixed16_global(r);
  SAVE(ia, history);
}
