void emit(int);
int other;

void scale(int *a, int *b, int n, int mode) {
  for (int i = 0; i < n; i++) {
    if (mode)
      a[i] = 11;
    else
      a[i] = 12;
  }
  emit(n);
#ifdef TRACE
  emit(41);
#endif
  for (int j = 0; j < 3; j++)
    b[j] = 21;
}

void greet(void) {
  for (int k = 0; k < 2; k++)
    emit(31);
}

int ticket(void) { return __COUNTER__; }

int walk(const int *p) {
  while (*p)
    p++;
  return *p;
}
