/* Scales each byte of a grey image by a gain in 256ths, up to white. */

#include <stddef.h>
#include <stdint.h>

typedef struct {
  int width, height;
  uint8_t *pixels;
} Image;

#ifdef CALLER
enum { W = 320, H = 240, GAIN = 300 };
static uint8_t *dst, *src, *dst_rows[H], *src_rows[H];
static Image dst_image, src_image;
void prepare(void) {
  dst = bytes(W * H), src = bytes(W * H);
  dst_image = (Image){W, H, dst}, src_image = (Image){W, H, src};
  for (int y = 0; y < H; y++)
    dst_rows[y] = dst + y * W, src_rows[y] = src + y * W;
}
#endif

/* Case brighten_plain: as a textbook writes it. */
void brighten_plain(int w, int h, uint8_t *dst, const uint8_t *src, int gain) {
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++) {
      int v = src[y * w + x] * gain >> 8;
      dst[y * w + x] = v > 255 ? 255 : v;
    }
}
#ifdef CALLER
void run(void) { brighten_plain(W, H, dst, src, GAIN); }
#endif

/* Case brighten_unsigned: uint32_t counters, and an if for the limit. */
void brighten_unsigned(uint32_t w, uint32_t h, uint8_t *dst, const uint8_t *src,
                       int gain) {
  for (uint32_t y = 0; y < h; y++)
    for (uint32_t x = 0; x < w; x++) {
      uint32_t i = y * w + x;
      int v = src[i] * gain >> 8;
      if (v > 255)
        v = 255;
      dst[i] = v;
    }
}
#ifdef CALLER
void run(void) { brighten_unsigned(W, H, dst, src, GAIN); }
#endif

/* Case brighten_while: one flat loop under while (n--). */
void brighten_while(size_t n, uint8_t *dst, const uint8_t *src, int gain) {
  while (n--) {
    int v = *src++ * gain >> 8;
    *dst++ = v > 255 ? 255 : v;
  }
}
#ifdef CALLER
void run(void) { brighten_while(W * H, dst, src, GAIN); }
#endif

/* Case brighten_walking: 16-bit counters, and pointers that carry on. */
void brighten_walking(uint16_t w, uint16_t h, uint8_t *dst, const uint8_t *src,
                      int gain) {
  for (uint16_t y = 0; y < h; y++)
    for (uint16_t x = 0; x < w; x++, src++, dst++) {
      int v = *src * gain >> 8;
      *dst = v > 255 ? 255 : v;
    }
}
#ifdef CALLER
void run(void) { brighten_walking(W, H, dst, src, GAIN); }
#endif

/* Case brighten_stride: a do-while over rows, with a stride for each image. */
void brighten_stride(int w, int h, uint8_t *dst, ptrdiff_t dst_stride,
                     const uint8_t *src, ptrdiff_t src_stride, int gain) {
  do {
    for (int x = 0; x < w; x++) {
      int v = src[x] * gain >> 8;
      dst[x] = v > 255 ? 255 : v;
    }
    dst += dst_stride;
    src += src_stride;
  } while (--h);
}
#ifdef CALLER
void run(void) { brighten_stride(W, H, dst, W, src, W, GAIN); }
#endif

/* Case brighten_struct: sizes and pixels in structs that the stores may alias.
 */
void brighten_struct(Image *dst, const Image *src, int gain) {
  for (int y = 0; y < src->height; y++)
    for (int x = 0; x < src->width; x++) {
      int v = src->pixels[y * src->width + x] * gain >> 8;
      dst->pixels[y * dst->width + x] = v > 255 ? 255 : v;
    }
}
#ifdef CALLER
void run(void) { brighten_struct(&dst_image, &src_image, GAIN); }
#endif

/* Case brighten_value: structs by value, and a product as the bound. */
void brighten_value(Image dst, Image src, int gain) {
  for (int i = 0; i < src.width * src.height; i++) {
    int v = src.pixels[i] * gain >> 8;
    dst.pixels[i] = v > 255 ? 255 : v;
  }
}
#ifdef CALLER
void run(void) { brighten_value(dst_image, src_image, GAIN); }
#endif

/* Case brighten_calls: helpers for the index and the limit. */
static int offset(int x, int y, int w) { return y * w + x; }
static uint8_t saturate(int v) {
  if (v > 255)
    return 255;
  return (uint8_t)v;
}
void brighten_calls(int w, int h, uint8_t *dst, const uint8_t *src, int gain) {
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++)
      dst[offset(x, y, w)] = saturate(src[offset(x, y, w)] * gain >> 8);
}
#ifdef CALLER
void run(void) { brighten_calls(W, H, dst, src, GAIN); }
#endif

/* Case brighten_helper: each row in a helper, which runs up to an end pointer.
 */
static void brighten_row(uint8_t *out, const uint8_t *in, const uint8_t *end,
                         int gain) {
  while (in < end) {
    int v = *in++ * gain >> 8;
    *out++ = v > 255 ? 255 : v;
  }
}
void brighten_helper(int w, int h, uint8_t *dst, const uint8_t *src, int gain) {
  for (int y = 0; y < h; y++)
    brighten_row(dst + y * w, src + y * w, src + (y + 1) * w, gain);
}
#ifdef CALLER
void run(void) { brighten_helper(W, H, dst, src, GAIN); }
#endif

/* Case brighten_rows: rows of pointers. */
void brighten_rows(int w, int h, uint8_t **dst, uint8_t **src, int gain) {
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++) {
      int v = src[y][x] * gain >> 8;
      dst[y][x] = v > 255 ? 255 : v;
    }
}
#ifdef CALLER
void run(void) { brighten_rows(W, H, dst_rows, src_rows, GAIN); }
#endif

/* Case brighten_globals: everything in globals. */
int width, height, brightness;
uint8_t *screen, *canvas;
void brighten_globals(void) {
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      int v = canvas[y * width + x] * brightness >> 8;
      screen[y * width + x] = v > 255 ? 255 : v;
    }
}
#ifdef CALLER
void run(void) {
  width = W, height = H, brightness = GAIN, screen = dst, canvas = src;
  brighten_globals();
}
#endif
