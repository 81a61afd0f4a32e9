/* C may now assume that the loop ends. */
void emit(int);
#ifdef OLD
void f(int done) {
  for (;;)
    if (done)
      break;
  emit(1);
}
#else
void f(int done) {
  while (!done) {
  }
  emit(1);
}
#endif
