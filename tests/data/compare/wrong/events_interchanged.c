/* The two loops change places. */
void emit(int);
#ifdef OLD
void f(void) {
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      emit(i * 3 + j);
}
#else
void f(void) {
  for (int j = 0; j < 3; j++)
    for (int i = 0; i < 3; i++)
      emit(i * 3 + j);
}
#endif
