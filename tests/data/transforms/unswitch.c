#include "harness.h"

#include <stdbool.h>

#define FLAG 2
#define HAS(flags, bit) (((flags) & (bit)) != 0)
#define TRACE(on, x)                                                           \
  do {                                                                         \
    if (on)                                                                    \
      emit(x);                                                                 \
  } while (0)

struct settings {
  bool mute;
  short mode;
};
int level;

long anywhere_in_the_body(int *a, int n, int m) {
  for (int i = 0; i < n; i++) // rewritten
    if (m)
      a[i] = -a[i];
    else
      a[i]++;
  for (int i = 0; i < n; i++) { // rewritten
    int value = a[i] * 2;
    if (HAS(m, FLAG))
      value++;
    a[i] = value;
  }
  for (int i = 0; i < n; i++) { // rewritten
    if (a[i] < 0) {
      if (m > 2)
        return i;
      continue;
    }
    emit(a[i]);
  }
  for (int i = 0; i < n; i++) { // rewritten
    if (m == 1 && a[i] > 0)
      a[i] = 0;
    a[i] += i;
  }
  return -1;
}

long every_kind_of_loop(int *a, int n, int m) {
  int i = n;
  while (i--) { // rewritten
    if (m < 2)
      emit(i);
    a[i]++;
  }
  do { // rewritten
    if (m & 1)
      a[i] = 1;
    else
      a[i] = 2;
  } while (++i < n);
  while ((i = ask()) != 0) // rewritten
    if (m)
      emit(i);
    else
      a[i]--;
  return i;
}

long switches(int *a, int n, int m) {
  for (int i = 0; i < n; i++) { // rewritten
    switch (m) {
    case 0:
      a[i] += 3;
      break;
    case 1:
    case 2:
      emit(i);
      /* fall through */
    case 3:
      a[i] *= 2;
      break;
    case 4:
      if (a[i] < 0)
        break;
      emit(a[i]);
      continue;
    default:
      a[i] = 0;
    }
    a[i + 1]--;
  }
  for (int i = 0; i < n; i++) // rewritten
    switch (m) {
    case 0:
      a[i] = 7;
      break;
    case 5:
      a[i] = 9;
    }
  for (int i = 0; i < n; i++) // rewritten
    if (m == 0)
      a[i] += 1;
    else if (m == 1)
      a[i] += 2;
    else
      a[i] += 3;
  return 0;
}

long nests(int *a, int n, int m) {
  for (int y = 0; y < n; y++)   // rewritten
    for (int x = 0; x < n; x++) // rewritten
      if (m > 1)
        a[y * n + x] += x;
      else
        a[y * n + x] -= y;
  for (int y = 0; y < n; y++)   // stays: the loop changes 'y'
    for (int x = 0; x < m; x++) // rewritten
      if (y & 1)
        emit(x);
      else
        a[x]++;
  return 0;
}

long jumps_that_always_happen(int *a, int n, int m) {
  int i;
  for (i = 0; i < n; i++) { // rewritten
    if (!m)
      continue;
    a[i] += 2;
  }
  for (i = 0; i < n; i++) { // rewritten
    if (m == 2)
      break;
    a[i] *= 3;
  }
  emit(i);
  for (i = 0; i < n; i++) { // rewritten
    for (int j = 0; j < n; j++) { // rewritten
      if (m == 1)
        break;
      a[j]++;
    }
    a[i]--;
  }
  for (i = 0; i < n; i++) { // rewritten
    if (m == 3)
      return -1;
    emit(a[i]);
  }
  return i;
}

static long through_restrict(int *restrict a, int n, const int *restrict mode) {
  for (int i = 0; i < n; i++) // rewritten
    if (*mode > 1)
      a[i] = 1;
    else
      a[i] += 2;
  return 0;
}

static void through_types(int *a, int n, const struct settings *s) {
  for (int i = 0; i < n; i++) // rewritten
    if (s->mode > 1)
      a[i] = 0;
    else
      a[i] *= 2;
}

long memory_that_stays(int *a, int n, int m) {
  struct settings s = {false, (short)m};
  const int *mode = n > 0 ? a + 20 : NULL;
  long sum = 0;
  level = m;
  for (int i = 0; i < n; i++) // rewritten
    if (level > 2)
      sum += a[i];
    else
      sum -= a[i];
  for (int i = 0; i < n; i++) // rewritten
    if (*mode > 0)
      sum *= 2;
    else
      sum++;
  through_types(a, n, n > 0 ? &s : NULL);
  return sum + through_restrict(a, n, n > 0 ? &m : NULL);
}

long must_stay(int *a, int n, int m) {
  const int *mode = m > 0 ? a + 1 : NULL;
  volatile int flag = m;
  long sum = 0;
  for (int i = 0; i < n; i++) // stays: may change 'a[1]'
    if (a[1] > 0)
      a[i] = 0;
  for (int i = 0; i < n; i++) // stays: the call on line
    if (level)
      emit(i);
  for (int i = 0; i < n; i++) // stays: side effect
    if (flag)
      sum++;
  for (int i = 0; i < n; i++) // stays: may not reach it
    if (i < m)
      if (*mode)
        sum += 2;
  for (int i = 0; i < n; i++) // stays: may not reach it
    if (i < m)
      if (60 / m > 20)
        sum += 4;
  for (int i = 0; i < n; i++) // stays: its own declarations
    switch (m) {
    case 0:;
      int shared = i;
      emit(shared);
      break;
    case 1:
      shared = 2;
      emit(shared);
    }
  for (int i = 0; i < n; i++) // stays: a part of a macro
    TRACE(m, i);
  for (int i = 0; i < n; i++) // stays: the loop changes 'm'
    if (m)
      m--;
  return sum + m;
}
