/* Encodes pictures, and decodes them. */

#include "results.h"

#define QOI_IMPLEMENTATION
#include "qoi.h"

int main(void) {
  for (unsigned char channels = 3; channels <= 4; channels++) {
    qoi_desc format = {70, 50, channels, QOI_SRGB};
    int length = 0;
    void *file = qoi_encode(picture(70, 50, channels), &format, &length);
    result(file, (size_t)length);
    result(qoi_decode(file, length, &format, 3), 70 * 50 * 3);
    result(qoi_decode(file, length, &format, 4), 70 * 50 * 4);
  }
  return 0;
}
