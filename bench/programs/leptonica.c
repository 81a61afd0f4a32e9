/* Prepares a photographed page for text recognition: grey, scaled, filtered,
 * thresholded, and cleaned by morphology. */

#include "program.h"

#include <allheaders.h>

enum { WIDTH = 640, HEIGHT = 800, GLYPH = 8, LINE = 16, MARGIN = 40 };
static PIX *page;

/* Lines of blocky glyphs on noisy paper, lit from one corner. */
void prepare(void) {
  char *text = prose(WIDTH / GLYPH * HEIGHT / LINE);
  page = pixCreate(WIDTH, HEIGHT, 32);
  REQUIRE(page);
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++) {
      unsigned letter = text[y / LINE * (WIDTH / GLYPH) + x / GLYPH];
      int column = x % GLYPH / 2, row = y % LINE / 2;
      int ink = x >= MARGIN && x < WIDTH - MARGIN && y >= MARGIN &&
                y < HEIGHT - MARGIN && letter >= 'a' && column < 3 && row < 5 &&
                letter * 2654435761u >> (8 + 3 * row + column) & 1;
      int grey = (ink ? 90 : 225) - (x + y) / 30 + (int)(20 * uniform());
      pixSetRGBPixel(page, x, y, grey + 8, grey, grey - 12);
    }
}

/* Adds an image to the checksum, and frees it. */
static void finish(PIX *image) {
  REQUIRE(image);
  pixSetPadBits(image, 0);
  digest(pixGetData(image), 4 * pixGetWpl(image) * pixGetHeight(image));
  pixDestroy(&image);
}

void run(void) {
  finish(pixScale(page, 0.4f, 0.4f));
  PIX *grey = pixConvertRGBToLuminance(page);
  PIX *large = pixScale(grey, 1.5f, 1.5f);
  finish(pixBlockconv(large, 3, 3));
  L_KERNEL *gaussian = makeGaussianKernel(2, 2, 1, 1);
  finish(pixConvolve(grey, gaussian, 8, 1));
  kernelDestroy(&gaussian);
  finish(pixMedianFilter(grey, 3, 3));
  finish(pixCloseGray(large, 7, 7));

  PIX *otsu = NULL, *sauvola = NULL;
  REQUIRE(!pixOtsuAdaptiveThreshold(large, 200, 200, 1, 1, 0.1f, NULL, &otsu));
  REQUIRE(!pixSauvolaBinarize(grey, 7, 0.35f, 1, NULL, NULL, NULL, &sauvola));
  finish(pixOpenBrick(NULL, otsu, 3, 3));
  finish(pixCloseBrick(NULL, otsu, 25, 5));
  finish(sauvola);
  finish(otsu);
  finish(large);
  finish(grey);
}
