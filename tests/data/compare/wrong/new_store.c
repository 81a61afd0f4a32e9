/* A store where there was none. */
#ifdef OLD
void f(int *p, int n) {
  for (int i = 0; i < n; i++)
    *p = i;
}
#else
void f(int *p, int n) { *p = n > 0 ? n - 1 : *p; }
#endif
