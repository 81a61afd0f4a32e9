/* The negated test treats NaN otherwise. */
void emit(int);
#ifdef OLD
void f(const double *a, int n) {
  for (int i = 0; i < n; i++) {
    if (a[i] < 0)
      continue;
    emit(i);
  }
}
#else
void f(const double *a, int n) {
  for (int i = 0; i < n; i++)
    if (a[i] >= 0)
      emit(i);
}
#endif
