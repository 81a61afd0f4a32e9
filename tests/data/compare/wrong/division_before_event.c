/* The division moves ahead of a call that may exit. */
void emit(int);
#ifdef OLD
void f(int n, int x, int y) {
  for (int i = 0; i < n; i++) {
    emit(i);
    emit(x / y);
  }
}
#else
void f(int n, int x, int y) {
  if (n > 0) {
    int q = x / y;
    for (int i = 0; i < n; i++) {
      emit(i);
      emit(q);
    }
  }
}
#endif
