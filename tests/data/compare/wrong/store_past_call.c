/* The callee may read the global. */
void emit(int);
extern int progress;
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++) {
    progress = i;
    emit(0);
  }
}
#else
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(0);
  if (n > 0)
    progress = n - 1;
}
#endif
