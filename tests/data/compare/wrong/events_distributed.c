/* One loop becomes two. */
void start(int), stop(int);
#ifdef OLD
void f(int n) {
  for (int i = 0; i < n; i++) {
    start(i);
    stop(i);
  }
}
#else
void f(int n) {
  for (int i = 0; i < n; i++)
    start(i);
  for (int i = 0; i < n; i++)
    stop(i);
}
#endif
