/* The loop may overwrite its own bound. */
#ifdef OLD
void f(int *a, const int *len) {
  for (int i = 0; i < *len; i++)
    a[i] = 0;
}
#else
void f(int *a, const int *len) {
  int n = *len;
  for (int i = 0; i < n; i++)
    a[i] = 0;
}
#endif
