/* The product moves ahead of a volatile store. */
extern volatile int port;
#ifdef OLD
void f(int x) {
  for (int i = 0; i < 3; i++) {
    port = 0;
    port = x * x;
  }
}
#else
void f(int x) {
  int t = x * x;
  for (int i = 0; i < 3; i++) {
    port = 0;
    port = t;
  }
}
#endif
