/* Unrolling by a factor of the trip count. */
#ifdef OLD
void f(int *a) {
  for (int i = 0; i < 1000; i++)
    a[i] = i;
}
#else
void f(int *a) {
  for (int i = 0; i < 1000; i += 2) {
    a[i] = i;
    a[i + 1] = i + 1;
  }
}
#endif
