/* Only the last volatile store is left. */
extern volatile int port;
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    port = i;
}
#else
void f(int n) {
  if (n > 0)
    port = n - 1;
}
#endif
