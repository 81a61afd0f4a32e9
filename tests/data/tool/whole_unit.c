/* What only a launched build may use: its callers, and `register` anywhere. */
#include <stdio.h>

static double left[24][24], right[24][24], out[24][24];

static void product(int n, double *c, const double *a, const double *b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        c[i * n + j] += a[i * n + k] * b[k * n + j];
}

static void show(int value) { printf("%d\n", value); }

void count_down(int from) {
  int step = 2, kept = 0, *where = &kept;
  int left_over = from;
  while (left_over > 0) {
    int next = left_over - step;
    show(next + *where);
    left_over = next;
  }
}

void wait_a_little(int turns) {
  int turn;
  for (turn = 0; turn < turns; turn++) /* NOLINT */
    show(turn);
  for (turn = 0; turn < turns; turn++)
    show(-turn);
}

int skip_spaces(const char *text, int length) {
  int at = 0;
  while (at < length && text[at++] == ' ' && puts("") >= 0) continue;
  return at;
}

int main(void) {
  left[3][5] = 2;
  right[5][7] = 21;
  product(24, (double *)out, (double *)left, (double *)right);
  show((int)out[3][7]);
  count_down(3);
  wait_a_little(1);
  return 0;
}
