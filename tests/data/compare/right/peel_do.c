/* A do becomes its body and a while. */
void emit(int);
#ifdef OLD
void f(unsigned x) {
  do {
    emit(x & 7);
    x >>= 3;
  } while (x);
}
#else
void f(unsigned x) {
  emit(x & 7);
  x >>= 3;
  while (x) {
    emit(x & 7);
    x >>= 3;
  }
}
#endif
