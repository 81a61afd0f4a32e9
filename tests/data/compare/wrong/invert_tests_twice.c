/* The test has an effect, and now runs once more. */
void emit(int);
int more(void);
#ifdef OLD
void f(void) {
  while (more())
    emit(1);
}
#else
void f(void) {
  if (more())
    while (more())
      emit(1);
}
#endif
