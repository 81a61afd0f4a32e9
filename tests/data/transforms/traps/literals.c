/* A literal in place of a variable keeps the variable's type. */
#include "harness.h"

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#define KIND(x) _Generic(x, char: 1, int: 2, unsigned: 3, long: 4, default: 5)

long arithmetic(int *a, int n, int m) {
  for (unsigned i = 0; i < 2; i++) // rewritten
    emit((i - 1) / 2 + (m + i) % 7);
  for (long long i = 1; i < 3; i++) // rewritten
    emit(i << 40 | i << n << 31);
  for (size_t i = 0; i < 2; i++) // rewritten
    emit((long)((i + m) >> 8));
  for (uint64_t i = 1; i < 3; i++) // rewritten
    emit((long)(~i >> 33));
  for (uint8_t i = 255; i != 1; i++) // rewritten
    emit(-i + a[0]);
  for (unsigned i = 1; i < 3; i++) // rewritten
    emit(n > 2 ? -i : i);
  return 0;
}

long extremes(int *a, int n, int m) {
  for (int i = INT_MIN; i < INT_MIN + 2; i++) // rewritten
    emit(i / (n + 1));
  for (long long i = LLONG_MIN; i < LLONG_MIN + 2; i++) // rewritten
    emit(i / (n + 1));
  for (__int128 i = 1; i < 3; i++) // rewritten
    emit((long)(i << 70 >> 68));
  for (unsigned i = 0xfffffffe; i != 0; i++) // rewritten
    emit(i + m + a[0]);
  return 0;
}

long constants_that_draw_warnings(int *a, int n, int m) {
  unsigned size = (unsigned)n;
  uint8_t byte = (uint8_t)m;
  int cell = 0;
  for (unsigned i = 0; i < 2; i++) // rewritten
    if (i <= size)
      emit(size < i);
  for (int i = 0; i < 512; i += 256) // rewritten
    emit(byte < i);
  for (int i = 2; i < 4; i++) // rewritten
    emit(m && i);
  for (int i = 0; i < 2; i++) // rewritten
    emit(a[i] == a[0]);
  for (int i = 255; i < 257; i++) // rewritten
    emit(byte = i);
  for (int i = 0; i < 2; i++) { // rewritten
    int *unread = &cell;
    cell += i + m;
    if (i > 2)
      emit(*unread);
  }
  return cell;
}

long types_that_show(int *a, int n, int m) {
  for (char c = 'x'; c <= 'z'; c++) // rewritten
    emit(sizeof c + KIND(c) + c);
  for (long i = 0; i < 2; i++) // rewritten
    printf("%ld %zu", i, sizeof(i + m));
  for (size_t i = 0; i < 2; i++) // rewritten
    printf("%zu", i);
  for (long long i = 0; i < 2; i++) // rewritten
    printf("%lld", i);
  for (short i = 0; i < 2; i++) { // rewritten
    __typeof__(i) copy = (short)(i + n);
    emit(sizeof copy + a[copy]);
  }
  for (int i = 1; i < 3; i++) // rewritten
    emit((long)(10 * (n / (float)i + i / 2)));
  return 0;
}
