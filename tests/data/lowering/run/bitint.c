/* C23's exact-width integers, which GCC 12 lacks. */
void emit(long long);

int run(void) {
  unsigned _BitInt(5) small = 29, cells[2] = {30, 1};
  _BitInt(70) large = -3;
  for (int i = 0; i < 4; i++) {
    emit(small++), emit(cells[0] += cells[1]), emit(small + small);
    large *= 40000, emit((long long)(large >> 10));
  }
  return (_BitInt(4))small;
}
