/* The mismatches of a pattern at each position of a text. */

void mismatch(int n, int m, const unsigned char *text,
              const unsigned char *pattern, int *count) {
  for (int at = 0; at + m <= n; at++) {
    count[at] = 0;
    for (int k = 0; k < m; k++)
      if (text[at + k] != pattern[k])
        count[at]++;
  }
}
