/* A call may change the condition. */
void emit(int);
extern int verbose;
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++) {
    if (verbose)
      emit(1);
    else
      emit(2);
  }
}
#else
void f(int n) {
  if (verbose) {
    for (int i = 0; i < n; i++)
      emit(1);
  } else {
    for (int i = 0; i < n; i++)
      emit(2);
  }
}
#endif
