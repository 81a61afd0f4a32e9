/* The endless loop no longer emits. */
void emit(int);
#ifdef OLD
void f(void) {
  for (;;)
    emit(1);
}
#else
void f(void) {
  emit(1);
  for (;;) {
  }
}
#endif
