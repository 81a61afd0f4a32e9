/* Effects inside expressions happen once, and in the order that C fixes. */
void emit(long long);
static int shared;
static int note(int value) { emit(value); return value; }
static int bump(void) { return shared += 10; }

int run(void) {
  int a[6] = {0}, *p = a, i = 0, x, y;
  while (i < 3) *p++ = ++i;
  a[i++] += 5, a[--i]++, (*--p)--;
  x = y = a[4] = 9;
  for (i = 0; i < 6; i++) emit(a[i]);
  emit(x + y);
  for (i = 0; i < 4; i++) {
    emit((i & 1) && note(i));
    emit((i & 2) || note(-i));
    emit(i > 1 ? note(7) : x++);
    emit(i-- ?: note(8));
    i++ ? (void)note(1) : (void)0;
    (void)(i == 2 && (y = 100));
  }
  emit((x++, y++, x + y));
  shared = 1;
  shared += bump() * 0 + 1;
  emit(shared > 1);
  emit(({ int t = x; for (int k = 0; k < 3; k++) t += k; t; }) + 1);
  for (i = 0; note(i) < 5; i += note(2))
    x += ({ if (i == 2) continue; i; });
  emit(sizeof(x++)), emit(x);
  unsigned char narrow[1];
  emit(narrow[0] = x + 1000);
  return i;
}
