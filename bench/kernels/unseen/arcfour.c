/* A stream cipher that shuffles a table of bytes as it goes. */

void arcfour(int n, unsigned char *text, unsigned char state[256]) {
  unsigned i = 0, j = 0;
  while (n-- > 0) {
    i = (i + 1) & 255;
    unsigned char held = state[i];
    j = (j + held) & 255;
    state[i] = state[j];
    state[j] = held;
    *text++ ^= state[(state[i] + held) & 255];
  }
}
