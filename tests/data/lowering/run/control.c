/* Every kind of jump. */
void emit(long long);

static int duff(int count) {
  int laps = (count + 3) / 4, sum = 0;
  switch (count % 4) {
  case 0: do { sum += 1000;
  case 3:      sum += 100;
  case 2:      sum += 10;
  case 1:      sum += 1;
          } while (--laps > 0);
  }
  return sum;
}

static int classify(unsigned char c) {
  switch (c) {
    int kept;
  case '0' ... '9': kept = c - '0'; return kept;
  default: if (c > 200) { case 'x': return -2; } /* fall through */
  case 'a': case 'b': c++;
  again: case 'c': if (c == 'b') { c = 'z'; goto again; } break;
  case 'q': { int local[2] = {c, 1}; return local[0] + local[1]; }
  }
  return c;
}

static int threaded(int steps) {
  void *next[] = {&&add, &&twice, &&done};
  int value = 1, at = 0;
add:
  value += 3;
  goto *next[++at < steps ? 1 : 2];
twice:
  value *= 2;
  goto *next[0];
done:
  return value;
}

int run(void) {
  for (int n = 1; n < 7; n++) emit(duff(n)), emit(threaded(n));
  for (const char *p = "5xabcq!\xF0"; *p; p++) emit(classify(*p));
  int i = 0, j;
  do {
    if (++i == 2) continue;
    for (j = 0;; j++) {
      switch (j) { case 0: continue; case 1: break; default: goto out; }
      do { if (i == 3) break; if (i == 4) continue; emit(i * 10 + j); } while (0);
    }
  out:
    if (i == 5) break;
  } while (i < 9);
  goto inside;
  while (j < 6) { emit(-j); inside: j++; }
  switch (i) emit(99);
  switch (-1LL) { case -1: emit(1); }
  return ({ __label__ again; again: if (i-- > 2) goto again; i; }) +
         ({ __label__ again; again: if (j-- > 1) goto again; j; });
}
