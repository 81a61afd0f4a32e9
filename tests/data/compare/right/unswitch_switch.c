/* Unswitching a switch. */
#ifdef OLD
void f(unsigned *a, int n, int op) {
  for (int i = 0; i < n; i++)
    switch (op) {
    case 0:
      a[i] += 3;
      break;
    case 1:
      a[i] ^= 5;
      break;
    default:
      a[i] = 0;
    }
}
#else
void f(unsigned *a, int n, int op) {
  switch (op) {
  case 0:
    for (int i = 0; i < n; i++)
      a[i] += 3;
    break;
  case 1:
    for (int i = 0; i < n; i++)
      a[i] ^= 5;
    break;
  default:
    for (int i = 0; i < n; i++)
      a[i] = 0;
  }
}
#endif
