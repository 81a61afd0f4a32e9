/* Loops by the order in which they touch memory. caller.h gives the format. */

/* Case unit_pointers: consecutive elements of arrays that may overlap. */
void unit_pointers(int n, float *out, const float *a, const float *b) {
  for (int i = 0; i < n; i++)
    out[i] = 3 * a[i] + b[i];
}
void run(void) { REPEAT(120) unit_pointers(N, fc, fa, fb); }

/* Case unit_overlapping: the same, and the arrays do overlap. */
void unit_overlapping(int n, float *out, const float *a, const float *gain) {
  for (int i = 0; i < n; i++)
    out[i] = a[i] * *gain + 1;
}
void run(void) { REPEAT(120) unit_overlapping(N, fa, fa + 1, fb); }

/* Case unit_global: consecutive elements of globals, in place. */
int stock[2000], sold[2000];
void unit_global(void) {
  for (int i = 0; i < 2000; i++)
    stock[i] -= sold[i];
}
void run(void) {
  LOAD(stock, ia), LOAD(sold, ib);
  REPEAT(400) unit_global();
  SAVE(ia, stock);
}

/* Case stride2: mixes two interleaved channels. */
void stride2(int n, float *restrict mono, const float *restrict stereo) {
  for (int i = 0; i < n; i++)
    mono[i] = 0.5f * (stereo[2 * i] + stereo[2 * i + 1]);
}
void run(void) { REPEAT(200) stride2(N / 2, fa, fb); }

/* Case stride2_in_place: the counter steps by two. */
void stride2_in_place(int n, int *a) {
  for (int i = 0; i < n; i += 2)
    a[i] = a[i + 1] - a[i];
}
void run(void) { REPEAT(201) stride2_in_place(N, ia); }

/* Case stride3: the brightness of RGB pixels. */
void stride3(int n, unsigned char *grey, const unsigned char *rgb) {
  for (int i = 0; i < n; i++)
    grey[i] = (rgb[3 * i] + 2 * rgb[3 * i + 1] + rgb[3 * i + 2]) >> 2;
}
void run(void) { REPEAT(200) stride3(N / 3, ba, bb); }

/* Case stride_column: one column of a matrix whose width is a parameter. */
void stride_column(int rows, int width, int column, double *m, double shift) {
  for (int i = 0; i < rows; i++)
    m[i * width + column] += shift;
}
void run(void) { REPEAT(2000) stride_column(100, 20, r % 20, da, 0.25); }

/* Case stride_reversed: one array is read backwards. */
void stride_reversed(int n, int *restrict out, const int *restrict in) {
  for (int i = 0; i < n; i++)
    out[i] = in[n - 1 - i];
}
void run(void) { REPEAT(150) stride_reversed(N, ia, ib); }

/* Case stride_downward: the counter falls, to open a gap in place. */
void stride_downward(int n, unsigned *a) {
  for (int i = n - 1; i > 0; i--)
    a[i] = a[i - 1] + 1;
}
void run(void) { REPEAT(150) stride_downward(N, ua); }

/* Case stride_gather: reads through an array of indices. */
void stride_gather(int n, float *out, const float *table, const int *index) {
  for (int i = 0; i < n; i++)
    out[i] = table[index[i]];
}
void run(void) { REPEAT(120) stride_gather(N, fa, fb, indices); }

/* Case stride_scatter: a histogram. */
void stride_scatter(int n, int *count, const unsigned char *value) {
  for (int i = 0; i < n; i++)
    count[value[i]]++;
}
void run(void) { REPEAT(100) stride_scatter(N, ia, ba); }
