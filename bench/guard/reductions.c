/* Loops that fold an array into one value. caller.h gives the format. */

/* Case sum_int: a sum in a local. */
int sum_int(int n, const int *a) {
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i];
  return sum;
}
void run(void) { REPEAT(150) ic[r] = sum_int(N, ia); }

/* Case sum_float: a sum that must keep its order. */
float sum_float(int n, const float *a) {
  float sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i];
  return sum;
}
void run(void) { REPEAT(60) fc[r] = sum_float(N, fa); }

/* Case sum_pointer: the sum is in memory, and may overlap the array. */
void sum_pointer(int n, double *sum, const double *a, const double *b) {
  *sum = 0;
  for (int i = 0; i < n; i++)
    *sum += a[i] * b[i];
}
void run(void) { REPEAT(60) sum_pointer(N, dc, da, db); }

/* Case sum_global: a global sum of a global array of known length. */
int grand_total, amounts[2000];
void sum_global(void) {
  grand_total = 0;
  for (int i = 0; i < 2000; i++)
    grand_total += amounts[i];
}
void run(void) {
  LOAD(amounts, ia);
  REPEAT(400) sum_global();
  SAVE(ic, grand_total);
}

/* Case max_int: the largest element. */
int max_int(int n, const int *a) {
  int best = a[0];
  for (int i = 1; i < n; i++)
    if (a[i] > best)
      best = a[i];
  return best;
}
void run(void) { REPEAT(80) ic[r] = max_int(N, ia); }

/* Case range_float: the smallest and the largest, kept in memory. */
void range_float(int n, const float *a, float *low, float *high) {
  *low = *high = a[0];
  for (int i = 1; i < n; i++) {
    *low = a[i] < *low ? a[i] : *low;
    *high = a[i] > *high ? a[i] : *high;
  }
}
void run(void) { REPEAT(25) range_float(N, fa, fb, fc); }

/* Case argmin_double: the place of the smallest element. */
int argmin_double(int n, const double *a) {
  int at = 0;
  for (int i = 1; i < n; i++)
    if (a[i] < a[at])
      at = i;
  return at;
}
void run(void) { REPEAT(20) ic[r] = argmin_double(N, da); }

/* Case dot_short: a widening dot product, for which x86 has an instruction. */
int dot_short(int n, const short *a, const short *b) {
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}
void run(void) { REPEAT(120) ic[r] = dot_short(N, sa, sb); }

/* Case dot_short_fixed: the same over 64 elements. */
int dot_short_fixed(const short *a, const short *b) {
  int sum = 0;
  for (int i = 0; i < 64; i++)
    sum += a[i] * b[i];
  return sum;
}
void run(void) { REPEAT(16000) ic[r & 255] = dot_short_fixed(sa, sb); }

/* Case hash_bytes: one chain of multiplications, over a moving pointer. */
unsigned hash_bytes(const unsigned char *p, const unsigned char *end) {
  unsigned hash = 17;
  while (p != end)
    hash = hash * 131 + *p++;
  return hash;
}
void run(void) { REPEAT(40) ua[r] = hash_bytes(ba, ba + N); }
