/* A parameter has another type. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(short n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#endif
