/* Inversion, where continue still runs the step. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++) {
    if (i & 1)
      continue;
    emit(i);
  }
}
#else
void f(int n) {
  int i = 0;
  if (n <= 0)
    return;
  do {
    if (i & 1)
      continue;
    emit(i);
  } while (++i < n);
}
#endif
