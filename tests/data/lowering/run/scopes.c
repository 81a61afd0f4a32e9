/* Shadowed objects are distinct, and cleanups run on every way out. */
void emit(long long);
static void report(int *value) { emit(*value); *value = -1; }
#define WATCHED __attribute__((cleanup(report)))

static int leave(int how) {
  WATCHED int outer = 100;
  for (WATCHED int i = 0; i < 3; i++) {
    WATCHED int first = 10 + i, second = 20 + i;
    if (how == 0) continue;
    WATCHED int third = 30 + i;
    if (how == 1) break;
    if (how == 2) return third;
    if (how == 3) goto out;
    switch (i) { case 1: { WATCHED int arm = 40; break; } }
  }
out:
  return outer;
}

static void repeat(void) {
  int laps = 0;
again:;
  WATCHED int lap = laps++;
  if (laps < 3) goto again;
}

static int count(void) {
  static int calls;
  { static int calls; calls += 100; }
  return ++calls;
}

int run(void) {
  for (int how = 0; how < 5; how++) emit(leave(how));
  repeat();
  int a[2] = {1, 2}, *outer = a, x = 5;
  for (int i = 0; i < 2; i++) {
    int a[2] = {i, i}, x = 7;
    emit(a[1] + outer[1] + x + count());
  }
  return x;
}
