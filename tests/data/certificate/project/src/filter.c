#include "taps.h"

void emit(int);

int filter(const int *x) {
  int sum = 0;
  for (int i = 0; i < Taps; i++)
    sum += x[i] * 5;
  return sum;
}

void scale(int *restrict a, const int *restrict mode, int n) {
  for (int i = 0; i < n; i++) {
    if (*mode)
      a[i] = 11;
    else
      a[i] = 12;
  }
#ifdef TRACE
  emit(41);
#endif
}

int length(const char *text) {
  int n = 0;
  while (text[n])
    n++;
  return n;
}
