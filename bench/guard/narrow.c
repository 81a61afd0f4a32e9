/* Loops over chars and shorts. caller.h gives the format. */

/* Case char_add: bytes that wrap, in place. */
void char_add(int n, unsigned char *a, const unsigned char *b) {
  for (int i = 0; i < n; i++)
    a[i] += b[i];
}
void run(void) { REPEAT(121) char_add(N, ba, bb); }

/* Case char_average: the rounded mean of two global rows. */
unsigned char upper[1984], lower[1984], middle[1984];
void char_average(void) {
  for (int i = 0; i < 1984; i++)
    middle[i] = (upper[i] + lower[i] + 1) >> 1;
}
void run(void) {
  LOAD(upper, ba), LOAD(lower, bb);
  REPEAT(1500) char_average();
  SAVE(bc, middle);
}

/* Case char_saturate: brightens pixels, up to white. */
void char_saturate(int n, unsigned char *restrict out,
                   const unsigned char *restrict in, int lift) {
  for (int i = 0; i < n; i++) {
    int value = in[i] + lift;
    out[i] = value > 255 ? 255 : value;
  }
}
void run(void) { REPEAT(80) char_saturate(N, ba, bb, 40); }

/* Case char_struct: a store of a char may change the pointer and the bound. */
struct text {
  unsigned char *data;
  int length;
};
void char_struct(struct text *text, unsigned char mask) {
  for (int i = 0; i < text->length; i++)
    text->data[i] ^= mask;
}
void run(void) {
  struct text text = {ba, N};
  REPEAT(101) char_struct(&text, 0x5a);
}

/* Case char_counter: the counter itself is narrow. */
void char_counter(unsigned char n, short *out, const signed char *in) {
  for (unsigned char i = 0; i < n; i++)
    out[i] = in[i] * 3;
}
void run(void) { REPEAT(1200) char_counter(200, sa, (signed char *)ba); }

/* Case short_scale: a gain in fixed point. */
void short_scale(int n, short *out, const short *in, short gain) {
  for (int i = 0; i < n; i++)
    out[i] = (in[i] * gain) >> 15;
}
void run(void) { REPEAT(120) short_scale(N, sa, sb, 23170); }

/* Case short_saturate: mixes two signals, and clips. */
void short_saturate(int n, short *out, const short *a, const short *b) {
  for (int i = 0; i < n; i++) {
    int sum = 20 * a[i] + 20 * b[i];
    if (sum > 32767)
      sum = 32767;
    else if (sum < -32768)
      sum = -32768;
    out[i] = sum;
  }
}
void run(void) { REPEAT(50) short_saturate(N, sa, sb, sc); }

/* Case short_to_float: converts samples. */
void short_to_float(int n, float *out, const short *in) {
  for (int i = 0; i < n; i++)
    out[i] = in[i] / 32768.0f;
}
void run(void) { REPEAT(100) short_to_float(N, fa, sa); }
