/* The loop runs backwards. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  for (int i = n; i > 0; i--)
    emit(i - 1);
}
#endif
