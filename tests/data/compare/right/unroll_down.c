/* Full unrolling of a loop that counts down. */
void emit(int);
#ifdef OLD
void f(void) {
  for (int i = 9; i > 0; i -= 3)
    emit(i);
}
#else
void f(void) {
  emit(9);
  emit(6);
  emit(3);
}
#endif
