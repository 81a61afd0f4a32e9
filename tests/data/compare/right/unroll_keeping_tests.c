/* Unrolling that keeps every test. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  for (int i = 0; i < n; i++) {
    emit(i);
    if (++i >= n)
      break;
    emit(i);
  }
}
#endif
