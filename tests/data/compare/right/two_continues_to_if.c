/* Two continues become one if. */
void emit(int);
#ifdef OLD
void f(const int *a, int n) {
  for (int i = 0; i < n; i++) {
    if (i % 3 == 0)
      continue;
    if (!a[i])
      continue;
    emit(a[i]);
  }
}
#else
void f(const int *a, int n) {
  for (int i = 0; i < n; i++)
    if (i % 3 != 0 && a[i])
      emit(a[i]);
}
#endif
