/* Draws glyphs as bitmaps and distance fields, and packs them in an atlas. */

#include "results.h"

#define STB_RECT_PACK_IMPLEMENTATION
#include "stb_rect_pack.h"
#define STB_TRUETYPE_IMPLEMENTATION
#include "stb_truetype.h"

int main(int count, char **arguments) {
  static unsigned char data[1 << 21], atlas[512 * 512];
  static stbtt_packedchar places[95];
  stbtt_fontinfo font;
  stbtt_pack_context packer;
  FILE *file = count > 1 ? fopen(arguments[1], "rb") : NULL;
  require(file && fread(data, 1, sizeof data, file), "reading the font");
  require(stbtt_InitFont(&font, data, 0), "parsing the font");
  float scale = stbtt_ScaleForPixelHeight(&font, 30);
  for (const char *letter = "AVgy&@8\xe9\xc5"; *letter; letter++) {
    int code = (unsigned char)*letter, w, h, x, y;
    unsigned char *glyph = stbtt_GetCodepointBitmap(&font, scale, scale, code, &w, &h, &x, &y);
    result(glyph, (size_t)(w * h));
    glyph = stbtt_GetCodepointSDF(&font, scale, code, 3, 128, 20, &w, &h, &x, &y);
    result(glyph, (size_t)(w * h));
    printf("%d\n", stbtt_GetCodepointKernAdvance(&font, 'A', code));
  }
  for (unsigned samples = 1; samples <= 5; samples++) {
    require(stbtt_PackBegin(&packer, atlas, 512, 512, 0, 1, NULL), "packing");
    stbtt_PackSetOversampling(&packer, samples, 6 - samples);
    require(stbtt_PackFontRange(&packer, data, 0, 14, 32, 95, places), "packing");
    stbtt_PackEnd(&packer);
    result(atlas, sizeof atlas);
    result(places, sizeof places);
  }
  return 0;
}
