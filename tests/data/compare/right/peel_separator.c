/* Peeling removes the test for the first iteration. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++) {
    if (i > 0)
      emit(-1);
    emit(i);
  }
}
#else
void f(int n) {
  if (n > 0) {
    emit(0);
    for (int i = 1; i < n; i++) {
      emit(-1);
      emit(i);
    }
  }
}
#endif
