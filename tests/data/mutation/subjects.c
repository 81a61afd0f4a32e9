/* Functions for the passes to rewrite. Each is defined for the inputs of
   harness.c, which gives those named apart_* arrays that do not overlap. */
void emit(int);
extern int level;

int unroll_sum(int *a, int *b, int n, int k) {
  int s = n;
  for (int i = 0; i < 4; i++)
    s += a[i] * b[3 - i] + k;
  return s;
}

int unroll_exits(int *a, int *b, int n, int k) {
  int i;
  for (i = 6; i > 0; i -= 2) {
    if (a[i] == k)
      break;
    if (b[i] < n)
      continue;
    emit(i);
    a[i - 1] = b[i] + level;
  }
  return i;
}

int unroll_inner(int *a, int *b, int n, int k) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < 3; j++)
      a[i + j] = b[j] ^ k;
  return 0;
}

int unswitch_if(int *a, int *b, int n, int k) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    s += b[i];
    if (k > 1)
      a[i] = s;
    else
      emit(s - 1);
  }
  return s;
}

int unswitch_switch(int *a, int *b, int n, int k) {
  int i = 0;
  while (i < n && b[i] != 3) {
    switch (k) {
    case 0:
      a[i] += 2;
      break;
    case 2:
      emit(i);
      /* fall through */
    default:
      a[i] = b[i] - 1;
    }
    i++;
  }
  return i;
}

int invert_scan(int *a, int *b, int n, int k) {
  int m = k;
  for (int i = 1; i <= n; i++) {
    if (a[i] <= a[i - 1])
      continue;
    m = m < b[i] ? b[i] : m;
  }
  return m;
}

int divide(int *a, int *b, int n, int k) {
  for (int i = 0; i < n; i++) {
    if (k != 0)
      a[i] = b[i] + 100 / k;
    if (level > 2)
      emit(a[i]);
  }
  return level;
}

int accumulate(int *a, int *b, int n, int k) {
  for (int i = 0; i < n; i++)
    a[0] += b[i] * (k + 1);
  return a[0];
}

int apart_flag(int *restrict a, int *restrict b, int n, int k) {
  for (int i = 0; i < n; i++) {
    if (*b & 1)
      a[i] = k;
    else
      a[i] -= i;
  }
  return 0;
}

int apart_columns(int *restrict a, int *restrict b, int n, int k) {
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      a[i * n + j] = b[i * n + j] + k;
  return 0;
}

int walking(int *a, int *b, int n, int k) {
  while (n-- > 0)
    *a++ += *b++ ^ k;
  return n;
}

int area(int *a, int *b, int n, int k) {
  struct {
    int width, height, *cells;
  } own = {n < 0 ? 0 : n, n < 0 ? 0 : n, a}, *g = &own;
  for (int i = 0; i < g->width * g->height; i++)
    g->cells[i] ^= b[i] + k;
  return 0;
}

int borders(int *a, int *b, int n, int k) {
  for (int i = 0; i < n; i++)
    a[i] = b[i > 0 ? i - 1 : 0] + b[i + 1 < n ? i + 1 : i] + k;
  return 0;
}

int rows(int *a, int *b, int n, int k) {
  int *table[9], **from = table;
  for (int i = 0; i < n; i++)
    table[i] = b + (k & 1 ? i : n - 1 - i) * n;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      a[j] ^= from[i][j] + i;
  return 0;
}
