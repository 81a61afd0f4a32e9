/* The pointer may be null when the loop does not run. */
#ifdef OLD
int f(const int *flag, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    if (*flag)
      s = i;
  return s;
}
#else
int f(const int *flag, int n) {
  int s = 0;
  if (*flag)
    for (int i = 0; i < n; i++)
      s = i;
  return s;
}
#endif
