/* The pointer may point at the global. */
int scale;
#ifdef OLD
void f(int *a, int n) {
  for (int i = 0; i < n; i++)
    a[0] = scale ^ 1;
}
#else
void f(int *a, int n) {
  int t = scale ^ 1;
  for (int i = 0; i < n; i++)
    a[0] = t;
}
#endif
