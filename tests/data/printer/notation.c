#define BIT(n) (1u << (n))
#define STRIDE 16
enum colour { RED, GREEN, BLUE, COLOURS };
enum { FIRST = 1, WIDTH = 2, END = 3 };
void emit(long);

void names(int *a, int x) {
  for (int c = 0; c < COLOURS; c++)
    emit(c);
  for (int i = FIRST; i < END; i++)
    a[i * STRIDE] = BIT(i);
  for (char c = 'a'; c <= 'b'; c++)
    emit(c);
  for (unsigned mask = 0x10; mask != 0x04; mask >>= 1)
    emit(*a & mask);
  for (int i = 7; i < 9; i++)
    a[i] |= 1 << i;
  for (int i = x; i < x + 2; i++)
    a[i + 1] = i & 7;
}

unsigned every_fourth_bit(void) {
  unsigned bits = 0;
  for (int i = 0; i < 32; i += 4)
    bits |= 1u << i;
  return bits;
}
