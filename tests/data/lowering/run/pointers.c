/* Pointer arithmetic, with strides that are fixed and that are not. */
void emit(long long);
static int grid[3][4];

static long total(int n, int m, int a[n][m + 0]) {
  long sum = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) sum = sum * 3 + a[i][j];
  return sum + sizeof *a + (&a[2] - a);
}

/* The stride is fixed on entry, whatever becomes of m. */
static int shrinking(int m, int (*a)[m]) {
  typedef int row[m++];
  m = 1;
  row *last = a + 2;
  return a[1][2] + (*last)[3] + sizeof(row) + ((int (*)[m + 1])a)[1][1];
}

static int through(int value) { int *p = &value; *p += 1; return value; }

int run(void) {
  for (int i = 0; i < 3; i++)
    for (int *p = grid[i]; p != &grid[i][4]; p++) *p = i * 4 + (p - grid[i]);
  emit(total(3, 4, grid)), emit(shrinking(4, grid)), emit(through(4));
  int *end = &grid[1][4], *none = 0;
  unsigned back = 2;
  emit(*(end - back)), emit(end[-1]), emit(2[grid[2]]), emit(*(1 + *grid));
  end -= 3, emit(*end), emit(end > grid[1]), emit(!none), emit(none ? 1 : 2);
  void *bytes = grid;
  emit(*(int *)(bytes + 8)), emit(*(int *)(unsigned long)end);
  return (_Bool)end;
}
