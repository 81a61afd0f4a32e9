/* Unrolling by three around calls, with a wider test. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  int i;
  for (i = 0; (long long)i + 2 < n; i += 3) {
    emit(i);
    emit(i + 1);
    emit(i + 2);
  }
  while (i < n)
    emit(i++);
}
#endif
