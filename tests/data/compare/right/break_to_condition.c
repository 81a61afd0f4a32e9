/* A break joins the condition. */
#ifdef OLD
int f(const int *a, int n) {
  int i;
  for (i = 0; i < n; i++)
    if (a[i] == 0)
      break;
  return i;
}
#else
int f(const int *a, int n) {
  int i = 0;
  while (i < n && a[i] != 0)
    i++;
  return i;
}
#endif
