/* The callee may change the global. */
void emit(int);
extern int level;
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(level);
}
#else
void f(int n) {
  int t = level;
  for (int i = 0; i < n; i++)
    emit(t);
}
#endif
