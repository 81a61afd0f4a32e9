/* The second loop needs what the first writes later. */
#ifdef OLD
void f(int a[9], int b[8]) {
  for (int i = 0; i < 8; i++)
    a[i] = i;
  for (int i = 0; i < 8; i++)
    b[i] = a[i + 1];
}
#else
void f(int a[9], int b[8]) {
  for (int i = 0; i < 8; i++) {
    a[i] = i;
    b[i] = a[i + 1];
  }
}
#endif
