/* A 3 by 3 filter on the inside of a grey image, with weights in 64ths. */

#include <assert.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  int width, height;
  uint8_t *pixels;
} Image;

#ifdef CALLER
enum { W = 200, H = 120 };
static uint8_t *dst, *src, *dst_rows[H], *src_rows[H];
static int *mask;
static Image dst_image, src_image;
void prepare(void) {
  dst = bytes(W * H), src = bytes(W * H), mask = ints(9, 8);
  dst_image = (Image){W, H, dst}, src_image = (Image){W, H, src};
  for (int y = 0; y < H; y++)
    dst_rows[y] = dst + y * W, src_rows[y] = src + y * W;
}
#endif

/* Case filter_plain: as a textbook writes it. */
void filter_plain(int w, int h, uint8_t *dst, const uint8_t *src,
                  const int *mask) {
  for (int y = 1; y < h - 1; y++)
    for (int x = 1; x < w - 1; x++) {
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
          sum += mask[i * 3 + j] * src[(y + i - 1) * w + x + j - 1];
      dst[y * w + x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) { filter_plain(W, H, dst, src, mask); }
#endif

/* Case filter_size_t: size_t counters, with tests that cannot wrap. */
void filter_size_t(size_t w, size_t h, uint8_t *dst, const uint8_t *src,
                   const int *mask) {
  for (size_t y = 1; y + 1 < h; y++)
    for (size_t x = 1; x + 1 < w; x++) {
      int sum = 0;
      for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++)
          sum += mask[i * 3 + j] * src[(y + i - 1) * w + x + j - 1];
      dst[y * w + x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) { filter_size_t(W, H, dst, src, mask); }
#endif

/* Case filter_narrow: narrow counters, and one more for the mask. */
void filter_narrow(uint16_t w, uint16_t h, uint8_t *dst, const uint8_t *src,
                   const int *mask) {
  for (uint16_t y = 1; y < h - 1; y++)
    for (uint16_t x = 1; x < w - 1; x++) {
      int32_t sum = 0;
      uint8_t k = 0;
      for (int8_t dy = -1; dy <= 1; dy++)
        for (int8_t dx = -1; dx <= 1; dx++)
          sum += mask[k++] * src[(y + dy) * w + x + dx];
      dst[y * w + x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) { filter_narrow(W, H, dst, src, mask); }
#endif

/* Case filter_walking: three pointers that carry on from row to row. */
void filter_walking(int w, int h, uint8_t *dst, const uint8_t *src,
                    const int *mask) {
  const uint8_t *up = src, *row = up + w, *down = row + w;
  dst += w + 1;
  for (int y = h - 2; y > 0; y--) {
    for (int x = w - 2; x > 0; x--) {
      int sum = mask[0] * up[0] + mask[1] * up[1] + mask[2] * up[2];
      sum += mask[3] * row[0] + mask[4] * row[1] + mask[5] * row[2];
      sum += mask[6] * down[0] + mask[7] * down[1] + mask[8] * down[2];
      *dst++ = sum >> 6;
      up++, row++, down++;
    }
    dst += 2, up += 2, row += 2, down += 2;
  }
}
#ifdef CALLER
void run(void) { filter_walking(W, H, dst, src, mask); }
#endif

/* Case filter_border: loops over the whole image, which skip its border. */
void filter_border(int w, int h, uint8_t *dst, const uint8_t *src,
                   const int *mask) {
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++) {
      if (x == 0 || y == 0 || x == w - 1 || y == h - 1)
        continue;
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
          sum += mask[i * 3 + j] * src[(y + i - 1) * w + x + j - 1];
      dst[y * w + x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) { filter_border(W, H, dst, src, mask); }
#endif

/* Case filter_struct: sizes and pixels behind pointers to structs. */
void filter_struct(Image *dst, const Image *src, const int *mask) {
  assert(dst->width == src->width && dst->height == src->height);
  for (int y = 1; y < src->height - 1; y++)
    for (int x = 1; x < src->width - 1; x++) {
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
          sum += mask[i * 3 + j] *
                 src->pixels[(y + i - 1) * src->width + x + j - 1];
      dst->pixels[y * dst->width + x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) { filter_struct(&dst_image, &src_image, mask); }
#endif

/* Case filter_accessors: functions that get and put a pixel. */
static inline uint8_t get_pixel(const Image *img, int x, int y) {
  return img->pixels[y * img->width + x];
}
static inline void put_pixel(Image *img, int x, int y, uint8_t value) {
  img->pixels[y * img->width + x] = value;
}
void filter_accessors(Image *dst, const Image *src, const int *mask) {
  for (int y = 1; y < src->height - 1; y++)
    for (int x = 1; x < src->width - 1; x++) {
      int sum = 0;
      for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
          sum += mask[(dy + 1) * 3 + dx + 1] * get_pixel(src, x + dx, y + dy);
      put_pixel(dst, x, y, sum >> 6);
    }
}
#ifdef CALLER
void run(void) { filter_accessors(&dst_image, &src_image, mask); }
#endif

/* Case filter_helper: the window in a helper, and structs by value. */
static int weigh(Image img, int x, int y, const int *mask) {
  int sum = 0;
  for (int v = y - 1; v <= y + 1; v++)
    for (int u = x - 1; u <= x + 1; u++)
      sum += *mask++ * img.pixels[v * img.width + u];
  return sum;
}
void filter_helper(Image dst, Image src, const int *mask) {
  for (int y = 1; y < src.height - 1; y++)
    for (int x = 1; x < src.width - 1; x++)
      dst.pixels[y * dst.width + x] = weigh(src, x, y, mask) >> 6;
}
#ifdef CALLER
void run(void) { filter_helper(dst_image, src_image, mask); }
#endif

/* Case filter_rows: rows of pointers. */
void filter_rows(int w, int h, uint8_t **dst, uint8_t **src, const int *mask) {
  for (int y = 1; y < h - 1; y++)
    for (int x = 1; x < w - 1; x++) {
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
          sum += mask[i * 3 + j] * src[y + i - 1][x + j - 1];
      dst[y][x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) { filter_rows(W, H, dst_rows, src_rows, mask); }
#endif

/* Case filter_stride: a stride for each image, added after each row. */
void filter_stride(int w, int h, uint8_t *dst, ptrdiff_t dst_stride,
                   const uint8_t *src, ptrdiff_t src_stride, const int *mask) {
  for (int y = 1; y < h - 1; y++) {
    dst += dst_stride;
    for (int x = 1; x < w - 1; x++) {
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
          sum += mask[i * 3 + j] * src[i * src_stride + x + j - 1];
      dst[x] = sum >> 6;
    }
    src += src_stride;
  }
}
#ifdef CALLER
void run(void) { filter_stride(W, H, dst, W, src, W, mask); }
#endif

/* Case filter_globals: the size and the mask in globals. */
int width, height, weights[3][3];
void filter_globals(uint8_t *dst, const uint8_t *src) {
  for (int y = 1; y < height - 1; y++)
    for (int x = 1; x < width - 1; x++) {
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
          sum += weights[i][j] * src[(y + i - 1) * width + x + j - 1];
      dst[y * width + x] = sum >> 6;
    }
}
#ifdef CALLER
void run(void) {
  width = W, height = H;
  for (int k = 0; k < 9; k++)
    weights[k / 3][k % 3] = mask[k];
  filter_globals(dst, src);
}
#endif
