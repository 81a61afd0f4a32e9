/* Hoisting the load of the bound from a loop without stores. */
struct vec {
  int *data;
  int len;
};
#ifdef OLD
int f(const struct vec *v) {
  int s = 0;
  for (int i = 0; i < v->len; i++)
    s ^= v->data[i];
  return s;
}
#else
int f(const struct vec *v) {
  int s = 0, len = v->len;
  for (int i = 0; i < len; i++)
    s ^= v->data[i];
  return s;
}
#endif
