/* The loop changes the condition. */
void emit(int);
#ifdef OLD
void f(int n, int on) {
  for (int i = 0; i < n; i++) {
    if (on)
      emit(i);
    on = !on;
  }
}
#else
void f(int n, int on) {
  if (on)
    for (int i = 0; i < n; i++)
      emit(i);
}
#endif
