/* Rounding, conversions, NaN and -0. */
void emit(long long);
static void show(double value) {
  union { double real; long long bits; } pun = {value};
  emit(pun.bits);
}

int run(void) {
  float f = 0.1f;
  double d = 0.1, zero = -0.0, nan = __builtin_nan("");
  for (int i = 0; i < 5; i++) {
    f += d, d *= f, f++;
    show(f), show(d--), show(f / 3), show(i - d);
  }
  show(-zero), show(zero + 0), show((float)16777217), show(1e19 / 3);
  show(18446744073709551615ull), show(__builtin_inf());
  emit(nan == nan), emit(nan != nan), emit(!nan), emit(nan < 1), emit(!zero);
  emit(nan ? 1 : 2), emit(zero || 0), emit(nan && 1), emit((_Bool)nan);
  emit((int)-2.9), emit((unsigned char)200.7);
  return 0;
}
