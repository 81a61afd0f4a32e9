/* The body now runs at least once. */
void emit(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    emit(i);
}
#else
void f(int n) {
  int i = 0;
  do
    emit(i);
  while (++i < n);
}
#endif
