/* Each result depends on the width of int or long, or on the sign of char. */

static unsigned long doubled(void) {
  unsigned x = 9000;
  for (int i = 0; i < 4; i++) // loop-unroll
    x *= 2;
  return x;
}

static unsigned long until_it_wraps(void) {
  unsigned long laps = 0;
  for (unsigned i = 65530U; i > 10 && laps < 9; i++) // loop-unroll
    laps++;
  return laps;
}

static unsigned long promoted(void) {
  unsigned long s = 0;
  for (unsigned short i = 0; i < 3; i++) // loop-unroll
    s += (i - 1 > 0) + (unsigned long)(i - 2) % 1000;
  return s;
}

static unsigned long characters(void) {
  unsigned long s = 0;
  char c = 126;
  for (int i = 0; i < 4; i++) // loop-unroll
    s = s * 2 + (++c > 0);
  return s;
}

static unsigned long shifted(void) {
  unsigned long x = 0x12345678;
  for (unsigned i = 0; i < sizeof(long); i++) // loop-unroll
    x = (x << 3) % 1000003 + (x << 20 > x);
  return x;
}

unsigned long span(int first, int last) {
  unsigned s = 0;
  for (int i = first; i < last; i++) // loop-unroll-partial
    s = s * 3 + (unsigned)i;
  return s;
}

unsigned long gather(const unsigned char *a, unsigned offset, unsigned n, unsigned k) {
  unsigned long s = 0;
  for (unsigned i = 1; i < n; i++) // loop-hoist
    s += a[offset + i] + k * k;
  return s;
}

void run(void (*show)(unsigned long)) {
  static const unsigned char a[] = {1, 2, 3, 4, 5, 6, 7, 8};
  show(doubled());
  show(until_it_wraps());
  show(promoted());
  show(characters());
  show(shifted());
  show(span(__INT_MAX__ - 6, __INT_MAX__));
  show(span(-__INT_MAX__ - 1, -__INT_MAX__ + 1));
  show(gather(a, -1U, 8, 300));
}
