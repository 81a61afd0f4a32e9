#include "harness.h"

#include <stddef.h>
#include <stdint.h>

#define TAPS 4
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define BIT(n) (1u << (n))
enum colour { RED, GREEN, BLUE, COLOURS };
static const int rounds = 3;

long directions(int *a, int n, int m) {
  for (int i = 0; i < 4; i++) // rewritten
    a[i] += n;
  for (int i = 1; i <= 3; ++i) // rewritten
    a[i] *= m;
  for (int i = 3; i >= 0; i--) // rewritten
    a[i + 1] = a[i];
  for (int i = 9; i != 0; i -= 3) // rewritten
    emit(a[i]);
  for (int i = -2; 2 > i; i += 2) // rewritten
    a[i] = 5 - i;
  for (unsigned step = 1; step < 16; step *= 2) // rewritten
    a[step] ^= 1;
  for (uint8_t mask = 0x80; mask; mask >>= 1) // rewritten
    emit(a[0] & mask);
  for (int i = 0, j = 5; i < j; i++, j--) // rewritten
    a[i] -= a[j];
  return 0;
}

long bounds(int *a, int n, int m) {
  const int table[] = {n, m, 7};
  const int half = 2;
  for (int i = 0; i < TAPS; i++) // rewritten
    a[i] |= (int)BIT(i);
  for (enum colour c = RED; c < COLOURS; c++) // rewritten
    emit(c);
  for (size_t i = 0; i < COUNT(table); i++) // rewritten
    emit(table[i]);
  for (int i = 0; i < 2 * half; i++) // rewritten
    a[i]++;
  for (int i = 0; i < rounds; i++) // rewritten
    emit(ask());
  for (int x = n - 1; x <= n + 1; x++) // rewritten
    emit(a[x] - a[x + 1] * x);
  for (int *p = a; p != a + 3; p++) // rewritten
    *p += m;
  return 0;
}

long counter_lives_on(int *a, int n, int m) {
  int i, k;
  for (i = 0; i < 7; i += 3) // rewritten
    a[i] = n;
  emit(i);
  for (k = m; k < m + 2; k++) // rewritten
    a[k] = 0;
  emit(k);
  for (i = 0; i < 4; i++) // rewritten
    if (a[i] == m)
      break;
  return i;
}

long while_and_do(int *a, int n, int m) {
  int i = 0, left = 3;
  while (i < 3) { // rewritten
    a[i] += n;
    i++;
  }
  while (left--) // rewritten
    emit(left);
  while (i < 6) // rewritten
    a[i++] = m;
  while (i > 4) // rewritten
    emit(a[--i]);
  do // rewritten
    a[i] *= 2;
  while (++i < 7);
  while (1) { // rewritten
    a[i] = 1;
    if (++i == 9)
      break;
  }
  return i;
}

long early_exits(int *a, int n, int m) {
  for (int i = 0; i < 4; i++) { // rewritten
    if (a[i] < 0)
      continue;
    emit(i);
  }
  for (int i = 0; i < 4 && a[i] != n; i++) // rewritten
    emit(a[i]);
  for (int i = 0; i < 3 && ask() != m; i++) // rewritten
    emit(i);
  for (int tries = 3; tries-- && !ask();) // rewritten
    emit(tries);
  for (int i = 0; i < 3; i++) // rewritten
    if (ask() == m)
      return i;
  for (int i = 0; i < 3; i++) // rewritten
    if (a[i] == n)
      goto found;
  return -1;
found:
  return -2;
}

long decided_branches(int *a, int n, int m) {
  for (int i = 0; i < 3; i++) { // rewritten
    switch (i) {
    case 0:
      a[i] = n;
      break;
    case 1:
      a[i] = m;
      /* fall through */
    default:
      emit(i == 2 ? n : m);
    }
  }
  for (int dy = -1; dy <= 1; dy++)   // rewritten
    for (int dx = -1; dx <= 1; dx++) // rewritten
      if (dx || dy)
        a[20] += a[dy * n + dx];
  return 0;
}

long triangle(int *a, int n, int m) {
  for (int i = 0; i < 3; i++)       // rewritten
    for (int j = i + 1; j < 4; j++) // rewritten
      a[i] += a[j] * n;
  return m;
}

long edges_of_types(int *a, int n, int m) {
  for (unsigned char c = 254; c != 2; c++) // rewritten
    emit(c);
  for (unsigned u = 2; u < 3; u--) // rewritten
    a[u] = n;
  for (int i = 5; i < 5; i++) // rewritten
    a[i] = m;
  return 0;
}

long folds_away(int *a, int n, int m) {
  int sum = 0;
  for (int i = 1; i <= 100; i++) // rewritten
    sum += i;
  return sum + a[n] + m;
}

long must_stay(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // stays: depends on 'n'
    a[i] = m;
  for (int i = 0; i < 1000; i++) // stays: runs more than
    a[i % 8] += i;
  for (int i = 0; i < 4; i++) // stays: depends on 'i'
    i += a[i] > 0;
  for (volatile int i = 0; i < 2; i++) // stays: volatile
    emit(n);
  for (unsigned u = (unsigned)m; u < (unsigned)m + 2; u++) // stays: depends on
    emit(u);
  return 0;
}
