/* One copy has the index of another. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  int i = 0;
  for (; n > 1 && i < n - 1; i += 2) {
    emit(i);
    emit(i);
  }
  if (i < n)
    emit(i);
}
#endif
