/* The peeled iteration runs again. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  if (n > 0) {
    emit(0);
    for (int i = 0; i < n; i++)
      emit(i);
  }
}
#endif
