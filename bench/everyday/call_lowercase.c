/* Copies a line in lower case, with strlen as the bound. */

#include <ctype.h>
#include <string.h>

void lowercase(char *dst, const char *src) {
  size_t i;
  for (i = 0; i < strlen(src); i++)
    dst[i] = (char)tolower((unsigned char)src[i]);
  dst[i] = '\0';
}

#ifdef CALLER
/* Lines of a usual length: on a long string, this one gain would swamp the
 * mean. */
enum { LINES = 400, LENGTH = 72 };
static char *dst, *src;
void prepare(void) {
  dst = (char *)bytes(LINES * LENGTH), src = (char *)bytes(LINES * LENGTH);
  for (int i = 0; i < LINES * LENGTH; i++)
    src[i] = i % LENGTH == LENGTH - 1 ? 0 : ' ' + (unsigned char)src[i] % 95;
}
void run(void) {
  for (int i = 0; i < LINES; i++)
    lowercase(dst + i * LENGTH, src + i * LENGTH);
}
#endif
