/* A negative count no longer stops the loop. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  for (int i = 0; i != n; i++)
    emit(i);
}
#endif
