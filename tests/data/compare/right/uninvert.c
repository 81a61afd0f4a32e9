/* A guarded do becomes a for. */
void emit(int);
#ifdef OLD
void f(int n) {
  int i = 0;
  if (i < n)
    do {
      emit(i);
      i++;
    } while (i < n);
}
#else
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#endif
