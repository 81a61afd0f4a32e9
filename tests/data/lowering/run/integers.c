/* Promotions, conversions and narrow arithmetic. */
void emit(long long);
enum colour { RED = -1, GREEN = 7, BLUE };
static const short scale = -3;
static const unsigned char table[4] = {1, 200, [3] = 9};

int run(void) {
  signed char c = 126;
  unsigned char u = 254;
  unsigned short w = 65535;
  _Bool b = 0;
  enum colour e = GREEN;
  for (int i = 0; i < 4; i++) {
    emit(c++), emit(++u), emit(w += 2), emit(b--), emit(b), emit(e++);
    emit(table[i] * scale);
  }
  b = 256, emit(b);
  b += 2, emit(b);
  b = 0.25, emit(b);
  u = 200, u >>= 1, emit(u);
  c = -7, c /= 2u, emit(c);
  c = -7, c %= 4, emit(c);
  u = 3, u *= 2.6, emit(u);
  emit(-1 < 1u), emit(-1L < 1u), emit(~u), emit(-w), emit(!w), emit(+c);
  emit(-9 >> 1), emit(1LL << 40), emit(0x80000000 >> (char)31), emit('\377');
  emit((short)70000), emit((unsigned)-1 + 2), emit(7 / -2), emit(RED + BLUE);
  emit(sizeof(long) + _Alignof(double) + sizeof table / sizeof table[0]);
  unsigned __int128 wide = 1;
  wide <<= 100, wide -= 1;
  emit((long long)(wide >> 64)), emit((long long)(wide % 1000003));
  return _Generic(c, signed char: 1, default: 2) +
         __builtin_choose_expr(0, 10, 20) + __builtin_expect(u, 0);
}
