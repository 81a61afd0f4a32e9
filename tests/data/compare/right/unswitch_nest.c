/* Unswitching out of two loops. */
#ifdef OLD
void f(int a[][8], int n, int neg) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < 8; j++)
      if (neg)
        a[i][j] = -j;
      else
        a[i][j] = i;
}
#else
void f(int a[][8], int n, int neg) {
  if (neg) {
    for (int i = 0; i < n; i++)
      for (int j = 0; j < 8; j++)
        a[i][j] = -j;
  } else {
    for (int i = 0; i < n; i++)
      for (int j = 0; j < 8; j++)
        a[i][j] = i;
  }
}
#endif
