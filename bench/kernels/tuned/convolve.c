/* A 3 by 3 convolution of a grey image. */

void convolve(int width, int height, float *out, const float *in,
              const float *mask) {
  for (int y = 1; y < height - 1; y++)
    for (int x = 1; x < width - 1; x++) {
      float sum = 0;
      for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
          sum += mask[(dy + 1) * 3 + dx + 1] * in[(y + dy) * width + x + dx];
      out[y * width + x] = sum;
    }
}
