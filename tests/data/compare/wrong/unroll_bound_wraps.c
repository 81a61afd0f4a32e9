/* n - 1 wraps when n is zero. */
void emit(int);
#ifdef OLD
void f(unsigned n) {
  for (unsigned i = 0; i < n; i++)
    emit(1);
}
#else
void f(unsigned n) {
  unsigned i = 0;
  for (; i < n - 1; i += 2) {
    emit(1);
    emit(1);
  }
  if (i < n)
    emit(1);
}
#endif
