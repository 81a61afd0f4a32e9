/* Halves an image that a decoder hands over as row pointers. */

void halve(unsigned char **out, unsigned char **in, unsigned width,
           unsigned height) {
  for (unsigned y = 0; y < height / 2; y++)
    for (unsigned x = 0; x < width / 2; x++)
      out[y][x] = (in[2 * y][2 * x] + in[2 * y][2 * x + 1] +
                   in[2 * y + 1][2 * x] + in[2 * y + 1][2 * x + 1] + 2) /
                  4;
}

#ifdef CALLER
enum { W = 640, H = 480 };
static unsigned char *out[H / 2], *in[H];
void prepare(void) {
  unsigned char *small = bytes(W * H / 4), *large = bytes(W * H);
  for (int y = 0; y < H / 2; y++)
    out[y] = small + y * (W / 2);
  for (int y = 0; y < H; y++)
    in[y] = large + y * W;
}
void run(void) { halve(out, in, W, H); }
#endif
