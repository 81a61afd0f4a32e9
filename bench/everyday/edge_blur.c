/* A blur along the rows, which repeats the pixels at the border. */

void blur_rows(float *dst, const float *src, int width, int height,
               const float *weights, int radius) {
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      float sum = 0.0f;
      for (int k = -radius; k <= radius; k++) {
        int sx = x + k;
        if (sx < 0)
          sx = 0;
        if (sx >= width)
          sx = width - 1;
        sum += weights[k + radius] * src[y * width + sx];
      }
      dst[y * width + x] = sum;
    }
}

#ifdef CALLER
enum { W = 240, H = 120, RADIUS = 4 };
static float *dst, *src, *weights;
void prepare(void) {
  dst = floats(W * H), src = floats(W * H), weights = floats(2 * RADIUS + 1);
}
void run(void) { blur_rows(dst, src, W, H, weights, RADIUS); }
#endif
