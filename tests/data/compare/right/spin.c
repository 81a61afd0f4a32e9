/* A silent loop stays endless. */
void emit(int);
#ifdef OLD
void f(int x) {
  emit(x);
  for (;;)
    x = 1 - (x & 1);
}
#else
void f(int x) {
  emit(x);
  for (;;) {
  }
}
#endif
