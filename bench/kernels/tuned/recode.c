/* Converts text by a mode, and counts what it changed. */

void recode(int n, unsigned char *out, const unsigned char *in, const int *mode,
            int *changed) {
  for (int i = 0; i < n; i++) {
    unsigned char c = in[i];
    if (*mode == 0)
      out[i] = c & 0x7f;
    else if (*mode == 1)
      out[i] = c ^ 0x20;
    else
      out[i] = c;
    *changed += out[i] != c;
  }
}
