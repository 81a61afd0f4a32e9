/* Two iterations are peeled. */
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
    if (n > 1) {
      emit(1);
      for (int i = 2; i < n; i++)
        emit(i);
    }
  }
}
#endif
