static const int lonely = 2;
static const int shared = 2;
static int helper(void) { return shared; }
int read(void);

void statics(int *a) {
  static const int own = 2;
  for (int i = 0; i < lonely; i++)
    a[i] = 1;
  for (int i = 0; i < shared; i++)
    a[i] = 2;
  for (int i = 0; i < own; i++)
    a[i] = 3;
}

int locals(int *a, int unread) {
  int count = 2, i, kept = 0;
  for (i = 0; i < count; i++) {
    int status = read();
    if (i > 5)
      kept += unread + status + helper();
    a[i] = 0;
  }
  return kept;
}
