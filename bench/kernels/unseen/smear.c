/* A vertical box blur of a grey image, as a running sum down each column. */

void smear(int width, int height, int span, unsigned char *out,
           const unsigned char *in) {
  for (int x = 0; x < width; x++) {
    int sum = 0;
    for (int y = 0; y < span; y++)
      sum += in[y * width + x];
    for (int y = span; y < height; y++) {
      out[y * width + x] = (unsigned char)(sum >> 3);
      sum += in[y * width + x] - in[(y - span) * width + x];
    }
  }
}
