/* The counter runs the other way. */
void emit(int);
#ifdef OLD
void f(unsigned n) {
  for (unsigned i = 0; i < n; i++)
    emit(0);
}
#else
void f(unsigned n) {
  for (unsigned left = n; left > 0; left--)
    emit(0);
}
#endif
