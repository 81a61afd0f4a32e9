/* Loops that read what an earlier iteration wrote. caller.h gives the format. */

/* Case carry1_int: a running total through memory. */
void carry1_int(int n, int *total, const int *step) {
  for (int i = 1; i < n; i++)
    total[i] = total[i - 1] + step[i];
}
void run(void) { REPEAT(100) carry1_int(N, ia, ib); }

/* Case carry1_float: a decaying level, with restrict. */
void carry1_float(int n, float *restrict level, const float *restrict in) {
  for (int i = 1; i < n; i++)
    level[i] = 0.75f * level[i - 1] + in[i];
}
void run(void) { REPEAT(30) carry1_float(N, fa, fb); }

/* Case carry2_int: undoes the delta coding of two channels, in place. */
void carry2_int(int n, unsigned *sample) {
  for (int i = 2; i < n; i++)
    sample[i] += sample[i - 2];
}
void run(void) { REPEAT(100) carry2_int(N, ua); }

/* Case carry2_float: a resonator with two poles. */
void carry2_float(int n, float *y, const float *x, float p, float q) {
  for (int i = 2; i < n; i++)
    y[i] = x[i] + p * y[i - 1] - q * y[i - 2];
}
void run(void) { REPEAT(20) carry2_float(N, fa, fb, 0.9f, 0.4f); }

/* Case carry4_int: distance 4, which is the width of a vector. */
void carry4_int(int n, unsigned *restrict key, const unsigned *restrict salt) {
  for (int i = 4; i < n; i++)
    key[i] = key[i - 4] ^ salt[i];
}
void run(void) { REPEAT(100) carry4_int(N, ua, ub); }

/* Case carry4_float_global: gcc -O2 vectorizes this as written. */
float wet[2000], source[2000];
void carry4_float_global(void) {
  for (int t = 4; t < 2000; t++)
    wet[t] = source[t] + wet[t - 4];
}
void run(void) {
  LOAD(wet, fa), LOAD(source, fb);
  REPEAT(150) carry4_float_global();
  SAVE(fa, wet);
}

/* Case carry4_int_global: the same shape with integers. */
int tally[2000], change[2000];
void carry4_int_global(void) {
  for (int t = 4; t < 2000; t++)
    tally[t] = tally[t - 4] + change[t];
}
void run(void) {
  LOAD(tally, ia), LOAD(change, ib);
  REPEAT(300) carry4_int_global();
  SAVE(ia, tally);
}

/* Case carry_scalar: the previous element is kept in a variable. */
void carry_scalar(int n, int *delta, const int *value) {
  int last = 0;
  for (int i = 0; i < n; i++) {
    delta[i] = value[i] - last;
    last = value[i];
  }
}
void run(void) { REPEAT(120) carry_scalar(N, ia, ib); }

/* Case read_ahead: reads what a later iteration overwrites. */
void read_ahead(int n, double *a) {
  for (int i = 0; i < n - 1; i++)
    a[i] = 0.5 * (a[i] + a[i + 1]);
}
void run(void) { REPEAT(100) read_ahead(N, da); }
