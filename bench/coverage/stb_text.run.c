/* Formats numbers, splits the text into tokens, and counts them in a table. */

#include "results.h"

#define STB_SPRINTF_IMPLEMENTATION
#include "stb_sprintf.h"
#define STB_C_LEXER_IMPLEMENTATION
#include "stb_c_lexer.h"
#define STB_DS_IMPLEMENTATION
#include "stb_ds.h"

int main(void) {
  static char text[1 << 17], scratch[256];
  struct {
    char *key;
    int value;
  } *words = NULL;
  struct {
    long key;
    int value;
  } *numbers = NULL;
  int length = 0;
  double x = 1e-9;
  for (int i = 0; i < 300; i++, x *= -1.17)
    length += stbsp_sprintf(text + length, "w%x = %-9d + %014.5f * %e /* %g %a %'lld %b %$d */ \"%12s\";\n",
                            i % 50, i * i, x, x, x, x, i * 7654321LL, i, i * 999, "text");
  result(text, (size_t)length);

  stb_lexer lexer;
  stb_c_lexer_init(&lexer, text, text + length, scratch, sizeof scratch);
  sh_new_arena(words);
  while (stb_c_lexer_get_token(&lexer)) {
    printf("%ld\n", lexer.token);
    if (lexer.token == CLEX_id)
      shput(words, lexer.string, (int)hmlen(numbers));
    else if (lexer.token == CLEX_intlit)
      hmput(numbers, lexer.int_number, (int)shlen(words));
    else if (lexer.token == CLEX_floatlit)
      printf("%a\n", lexer.real_number);
  }
  for (long i = 0; i < 300; i += 2)
    (void)hmdel(numbers, i * i);
  require(shlen(words) >= 50 && hmlen(numbers) > 0, "the tables");
  for (int i = 0; i < shlen(words); i++)
    printf("%s %d\n", words[i].key, words[i].value);
  for (int i = 0; i < hmlen(numbers); i++)
    printf("%ld %d\n", numbers[i].key, numbers[i].value);
  return 0;
}
