#include "harness.h"

#include <limits.h>

struct pair {
  int first, second;
};

long rising(int *a, int n, int m) {
  int i;
  for (i = m; i < 3 * n; i++) // rewritten
    a[i] = a[i] * 3 + i;
  return i;
}

long fallingByThree(int *a, int n, int m) {
  long sum = 0;
  for (int i = 8 * n; i >= m; i -= 3) // rewritten
    sum = sum * 2 + a[i];
  return sum;
}

long upToTheLimit(int *a, int n, int m) {
  long sum = a[m];
  for (int i = INT_MAX - 2 * n; i < INT_MAX; i++) // rewritten
    sum += i & 7;
  return sum;
}

long downToTheLimit(int *a, int n, int m) {
  long sum = a[m];
  int end = INT_MIN + n;
  for (int i = INT_MIN; i < end; i++) // rewritten
    sum += i & 7;
  return sum;
}

long unsignedBound(int *a, int n, int m) {
  unsigned count = (unsigned)n * 2;
  for (unsigned i = 0; i < count; i++) // rewritten
    a[i] += m;
  return 0;
}

long countDown(int *a, int n, int m) {
  unsigned left = (unsigned)n * 2;
  while (left--) // rewritten
    *a++ += m;
  return left & 255;
}

long untilZero(int *a, int n, int m) {
  unsigned long left = (unsigned long)n * 2;
  for (; left; --left, ++a) // rewritten
    *a ^= m;
  return 0;
}

long breakAndContinue(int *a, int n, int m) {
  int i;
  for (i = 0; i < 3 * n; i++) { // rewritten
    if (a[i] == 0)
      continue;
    if (a[i] == m)
      break;
    emit(a[i]);
  }
  return i;
}

long members(int *a, int n, int m) {
  struct pair pairs[10] = {{1, 2}}, *p = pairs;
  for (int i = 0; i < 2 * n; i++, p++) // rewritten
    p->first = p->second + m;
  return pairs[0].first + pairs[5].first + a[0];
}

long storeThroughACast(int *a, int n, int m) {
  char *s = (char *)a;
  int left = 8 * n;
  while (left >= 4) { // rewritten
    *(int *)s = m;
    s += 4;
    left -= 4;
  }
  return 0;
}

long stepThroughACast(int *a, int n, int m) {
  void *at = a;
  long sum = m;
  for (int i = 0; i < 2 * n; i++, at = (void *)((int *)at + 1)) // rewritten
    sum += *(int *)at;
  return sum;
}

long movingBound(int *a, int n, int m) {
  for (int i = 0; i < a[m] + n; i++) // stays: the bound is not fixed
    a[i] = 1;
  return 0;
}

long delay(int *a, int n, int m) {
  int i;
  for (i = m; i < n; i++) // stays:
    ;
  return a[i];
}

long narrowCounter(int *a, int n, int m) {
  for (unsigned char i = 250; i != n; i++) // stays: may wrap around
    a[0] += m;
  return 0;
}
