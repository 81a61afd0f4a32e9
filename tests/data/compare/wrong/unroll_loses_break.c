/* The copies ignore the break. */
void emit(int);
#ifdef OLD
void f(int x) {
  for (int i = 0; i < 3; i++) {
    if (i == x)
      break;
    emit(i);
  }
}
#else
void f(int x) {
  if (x != 0)
    emit(0);
  if (x != 1)
    emit(1);
  if (x != 2)
    emit(2);
}
#endif
