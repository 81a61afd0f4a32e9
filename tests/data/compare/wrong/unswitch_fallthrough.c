/* The switch fell through. */
void emit(int);
#ifdef OLD
void f(int n, int op) {
  for (int i = 0; i < n; i++)
    switch (op) {
    case 1:
      emit(1);
    default:
      emit(0);
    }
}
#else
void f(int n, int op) {
  if (op == 1) {
    for (int i = 0; i < n; i++)
      emit(1);
  } else {
    for (int i = 0; i < n; i++)
      emit(0);
  }
}
#endif
