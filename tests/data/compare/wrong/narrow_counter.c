/* The counter wraps at 256. */
#ifdef OLD
unsigned f(unsigned short n) {
  unsigned s = 0;
  for (unsigned i = 0; i < n; i++)
    s += i;
  return s;
}
#else
unsigned f(unsigned short n) {
  unsigned s = 0;
  unsigned char c = 0;
  for (unsigned i = 0; i < n; i++)
    s += c++;
  return s;
}
#endif
