/* Resizes pictures with each filter, and compresses their blocks. */

#include "results.h"

#define STB_IMAGE_RESIZE_IMPLEMENTATION
#include "stb_image_resize.h"
#define STB_DXT_IMPLEMENTATION
#include "stb_dxt.h"

int main(void) {
  static unsigned char out[90 * 90 * 4];
  for (int n = 1; n <= 4; n++) {
    unsigned char *pixels = picture(40, 40, n);
    for (int filter = STBIR_FILTER_BOX; filter <= STBIR_FILTER_MITCHELL; filter++)
      for (int side = 17; side <= 90; side += 73) {
        require(stbir_resize_uint8_generic(
                    pixels, 40, 40, 0, out, side, side, 0, n,
                    n == 4 ? 3 : STBIR_ALPHA_CHANNEL_NONE, 0,
                    STBIR_EDGE_CLAMP + filter % 4, filter, filter % 2, NULL),
                "resizing");
        result(out, (size_t)(side * side * n));
      }
    for (int block = 0; block < 25 * n; block++) {
      stb_compress_dxt_block(out, pixels + 64 * block, 1, block % 2 * STB_DXT_HIGHQUAL);
      stb_compress_bc5_block(out + 16, pixels + 64 * block);
      result(out, 32);
    }
  }
  return 0;
}
