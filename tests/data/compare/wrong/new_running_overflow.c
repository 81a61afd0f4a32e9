/* The running sum overflows after the last iteration. */
void emit(int);
#ifdef OLD
void f(int step) {
  for (int i = 0; i < 2; i++)
    emit(i * step);
}
#else
void f(int step) {
  int t = 0;
  for (int i = 0; i < 2; i++, t += step)
    emit(t);
}
#endif
