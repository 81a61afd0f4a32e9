/* A variable that may be unset is read only where the original reads it.
   sanitize: memory */
#include "trap.h"

int late_test(const int *a, int n, int is_set) {
  int mode, s = 0;
  if (is_set)
    mode = n & 1;
  for (int i = 0; i < n; i++) // eager: loop-reduce
    if (a[i] > 100) {
      if (mode)
        s += a[i];
    } else {
      s--;
    }
  return s;
}

int zero_trips(const int *a, int n) {
  int mode, s = 0;
  if (n > 0)
    mode = a[0];
  for (int i = 0; i < n; i++) // eager: loop-unswitch
    if (mode > 1)
      s += a[i];
    else
      s ^= a[i];
  return s;
}

/* The last iteration alone would read the cell after the last one set. */
int carried(const int *a, int n) {
  int s = 0;
  for (int i = 1; i < n; i++)
    if (a[i - 1] < a[i])
      s++;
  return s;
}

int main(void) {
  int a[5] = {2, 3, 1, 200, 4}, *unset = malloc(sizeof *unset);
  SHOW(late_test(a, 3, 0));
  SHOW(late_test(a, 5, 1));
  SHOW(zero_trips(a, 0));
  SHOW(zero_trips(a, 4));
  SHOW(carried(unset, 1));
  SHOW(carried(a, 5));
  free(unset);
  return 0;
}
