/* Loops with branches, exits and calls. caller.h gives the format. */

/* Case if_invariant: a parameter picks the branch. */
void if_invariant(int n, int *out, const int *in, int negate) {
  for (int i = 0; i < n; i++)
    if (negate)
      out[i] = -in[i];
    else
      out[i] = in[i] + 1;
}
void run(void) { REPEAT(100) if_invariant(N, ia, ib, r & 1); }

/* Case if_invariant_global: a global picks it, and a store might change that. */
int rounding;
void if_invariant_global(int n, int *out, const int *in) {
  for (int i = 0; i < n; i++)
    out[i] = rounding ? (in[i] + 8) >> 4 : in[i] >> 4;
}
void run(void) {
  REPEAT(80) {
    rounding = r & 1;
    if_invariant_global(N, ia, ib);
  }
}

/* Case if_switch: an invariant switch. */
void if_switch(int n, unsigned *a, const unsigned *b, int operation) {
  for (int i = 0; i < n; i++)
    switch (operation) {
    case 0:
      a[i] += b[i];
      break;
    case 1:
      a[i] ^= b[i];
      break;
    default:
      a[i] >>= 1;
    }
}
void run(void) { REPEAT(80) if_switch(N, ua, ub, r % 3); }

/* Case if_data_store: the data decides whether to store. */
void if_data_store(int n, float *restrict out, const float *restrict in) {
  for (int i = 0; i < n; i++)
    if (in[i] > 0.45f)
      out[i] = in[i];
}
void run(void) { REPEAT(80) if_data_store(N, fa, fb); }

/* Case if_data_count: counts the elements above a limit. */
int if_data_count(int n, const int *a, int limit) {
  int count = 0;
  for (int i = 0; i < n; i++)
    if (a[i] > limit)
      count++;
  return count;
}
void run(void) { REPEAT(100) ic[r] = if_data_count(N, ia, 900); }

/* Case if_data_pack: keeps some elements, so the output has its own index. */
int if_data_pack(int n, int *out, const int *in) {
  int kept = 0;
  for (int i = 0; i < n; i++)
    if (in[i] >= 50)
      out[kept++] = in[i];
  return kept;
}
void run(void) { REPEAT(80) ic[r] = if_data_pack(N, ia, ib); }

/* Case if_first: the first iteration is special. */
void if_first(int n, int *out, const int *in) {
  for (int i = 0; i < n; i++)
    out[i] = i == 0 ? in[i] : in[i] - in[i - 1];
}
void run(void) { REPEAT(100) if_first(N, ia, ib); }

/* Case exit_early: stops once a budget is spent. */
int exit_early(int n, const int *price, int budget) {
  int i;
  for (i = 0; i < n; i++) {
    budget -= price[i];
    if (budget < 0)
      break;
  }
  return i;
}
void run(void) { REPEAT(150) ic[r] = exit_early(N, ia, 700000); }

/* Case search_linear: the first place of a value. */
int search_linear(int n, const int *a, int wanted) {
  for (int i = 0; i < n; i++)
    if (a[i] == wanted)
      return i;
  return -1;
}
void run(void) { REPEAT(250) ic[r] = search_linear(N, ia, r); }

/* Case search_fixed: a search of a global table of eight. */
int limits[8];
int search_fixed(int value) {
  for (int i = 0; i < 8; i++)
    if (value < limits[i])
      return i;
  return 8;
}
void run(void) {
  REPEAT(8) limits[r] = 120 * (r + 1);
  REPEAT(30000) ic[r & 1023] = search_fixed(r & 1023);
}

/* Case search_string: the length of a string. */
int search_string(const char *s) {
  const char *p = s;
  while (*p && *p != '\n')
    p++;
  return p - s;
}
void run(void) {
  ba[N] = 0;
  REPEAT(N) ic[r] = search_string((char *)ba + r);
}

/* Case call_opaque: each iteration calls a function of another file. */
int weigh(int value);
void call_opaque(int n, int *out, const int *in, const int *bias) {
  for (int i = 0; i < n; i++)
    out[i] = weigh(in[i]) + *bias;
}
void run(void) { REPEAT(30) call_opaque(N, ia, ib, ic); }
int weigh(int value) { return 3 * value; }

/* Case call_static: a call that the compiler may inline. */
static int clamp(int value, int low, int high) {
  return value < low ? low : value > high ? high : value;
}
void call_static(int n, int *restrict out, const int *restrict in) {
  for (int i = 0; i < n; i++)
    out[i] = clamp(in[i], 20, 980);
}
void run(void) { REPEAT(80) call_static(N, ia, ib); }
