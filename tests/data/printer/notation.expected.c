#define BIT(n) (1u << (n))
#define STRIDE 16
enum colour { RED, GREEN, BLUE, COLOURS };
enum { FIRST = 1, WIDTH = 2, END = 3 };
void emit(long);

void names(int *a, int x) {
  _Static_assert(BLUE == 2 && COLOURS == 3 && END == 3 && FIRST == 1 && GREEN == 1 && RED == 0,
    "a loop was rewritten for this");
  emit(RED);
  emit(GREEN);
  emit(BLUE);
  a[STRIDE] = BIT(1);
  a[2 * STRIDE] = BIT(2);
  emit('a');
  emit('b');
  emit(*a & 0x10U);
  emit(*a & 0x08U);
  a[7] |= 0x80;
  a[8] |= 0x100;
  a[x + 1] = x & 7;
  a[x + 2] = (x + 1) & 7;
}

unsigned every_fourth_bit(void) {
  return 0x11111111;
}
