/* Unswitching around calls. */
void emit(int);
#ifdef OLD
void f(int n, int verbose) {
  for (int i = 0; i < n; i++) {
    emit(i);
    if (verbose > 1)
      emit(-1);
  }
}
#else
void f(int n, int verbose) {
  if (verbose > 1) {
    for (int i = 0; i < n; i++) {
      emit(i);
      emit(-1);
    }
  } else {
    for (int i = 0; i < n; i++)
      emit(i);
  }
}
#endif
