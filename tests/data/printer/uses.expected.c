static const int lonely = 2;
static const int shared = 2;
static int helper(void) { return shared; }
int read(void);

void statics(int *a) {
  static const int own = 2;
  (void)lonely;
  a[0] = 1;
  a[1] = 1;
  a[0] = 2;
  a[1] = 2;
  (void)own;
  a[0] = 3;
  a[1] = 3;
}

int locals(int *a, int unread) {
  (void)unread;
  (void)helper;
  {
    int status = read();
    (void)status;
    a[0] = 0;
  }
  {
    int status = read();
    (void)status;
    a[1] = 0;
  }
  return 0;
}
