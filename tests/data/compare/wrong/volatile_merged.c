/* Two volatile reads become one. */
void emit(int);
extern volatile int port;
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++)
    if (port)
      emit(port);
}
#else
void f(int n) {
  for (int i = 0; i < n; i++) {
    int t = port;
    if (t)
      emit(t);
  }
}
#endif
