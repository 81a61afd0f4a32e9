/* A biquad filter whose coefficients and state stay in a struct. */

typedef struct {
  float b0, b1, b2, a1, a2;
  float x1, x2, y1, y2;
} Biquad;

void biquad_process(Biquad *f, float *out, const float *in, int frames) {
  for (int i = 0; i < frames; i++) {
    float x = in[i];
    float y = f->b0 * x + f->b1 * f->x1 + f->b2 * f->x2 - f->a1 * f->y1 -
              f->a2 * f->y2;
    f->x2 = f->x1;
    f->x1 = x;
    f->y2 = f->y1;
    f->y1 = y;
    out[i] = y;
  }
}

#ifdef CALLER
enum { BLOCK = 480, BLOCKS = 50 };
static float *out, *in;
void prepare(void) {
  out = floats(BLOCK * BLOCKS), in = floats(BLOCK * BLOCKS);
}
void run(void) {
  Biquad f = {0.0675f, 0.135f, 0.0675f, -1.143f, 0.4128f};
  for (int i = 0; i < BLOCKS; i++)
    biquad_process(&f, out + i * BLOCK, in + i * BLOCK, BLOCK);
}
#endif
