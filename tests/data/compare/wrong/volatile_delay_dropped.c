/* A delay loop is gone. */
extern volatile int port;
#ifdef OLD
void f(void) {
  for (int i = 0; i < 5; i++)
    (void)port;
}
#else
void f(void) {}
#endif
