/* The fields of a struct change places. */
#ifdef OLD
struct point {
  int x, y;
};
void f(struct point *p, int n) {
  for (int i = 0; i < n; i++)
    p[i].x = 0;
}
#else
struct point {
  int y, x;
};
void f(struct point *p, int n) {
  for (int i = 0; i < n; i++)
    p[i].x = 0;
}
#endif
