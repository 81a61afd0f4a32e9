/* An order that was open is fixed. */
int next(void), peek(void), use(int, int);
#ifdef OLD
void f(int n) {
  while (n-- > 0)
    use(next(), peek());
}
#else
void f(int n) {
  while (n-- > 0) {
    int a = next();
    int b = peek();
    use(a, b);
  }
}
#endif
