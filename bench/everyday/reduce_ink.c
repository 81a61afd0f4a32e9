/* Counts the dark pixels in each column of a scan, and in all of it. */

int ink_profile(int *profile, const unsigned char *page, int width, int height,
                int threshold) {
  int total = 0;
  for (int x = 0; x < width; x++) {
    profile[x] = 0;
    for (int y = 0; y < height; y++)
      if (page[y * width + x] < threshold)
        profile[x]++;
    total += profile[x];
  }
  return total;
}

#ifdef CALLER
enum { W = 400, H = 200 };
static int *profile, *total;
static unsigned char *page;
void prepare(void) {
  profile = ints(W, 1), total = ints(1, 1), page = bytes(W * H);
}
void run(void) { *total = ink_profile(profile, page, W, H, 24); }
#endif
