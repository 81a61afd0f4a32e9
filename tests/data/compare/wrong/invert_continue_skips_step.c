/* continue no longer runs the step. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++) {
    if (i == 2)
      continue;
    emit(i);
  }
}
#else
void f(int n) {
  int i = 0;
  if (n > 0)
    do {
      if (i == 2)
        continue;
      emit(i);
      i++;
    } while (i < n);
}
#endif
