/* A renamed local array. */
#ifdef OLD
int f(int x) {
  int t[8];
  for (int i = 0; i < 8; i++)
    t[i] = x ^ i;
  return t[x & 7];
}
#else
int f(int x) {
  int table[8];
  for (int j = 0; j < 8; j++)
    table[j] = x ^ j;
  return table[x & 7];
}
#endif
