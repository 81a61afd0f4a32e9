/* The last iteration is peeled. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  if (n > 0) {
    int i;
    for (i = 0; i < n - 1; i++)
      emit(i);
    emit(i);
  }
}
#endif
