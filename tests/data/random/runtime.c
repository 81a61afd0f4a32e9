#include "runtime.h"

struct state shared;
int g;
unsigned total;
volatile int port;
static unsigned noise;

static int next(void) {
  noise = noise * 1103515245u + 12345u;
  return (int)(noise >> 16) % 41 - 12;
}

int touch(void) {
  g = next() & 7;
  shared.mode ^= 1;
  return next();
}

void reset(int seed) {
  noise = (unsigned)seed;
  g = next() & 7;
  total = 0;
  shared.mode = next() & 3;
  shared.sum = 1;
  shared.low = 6;
  shared.high = -3;
  for (int i = 0; i < 8; i++)
    shared.history[i] = (short)i;
}

/* Which NaN an operation gives is not specified. */
static unsigned long long bits_of(double value) {
  union {
    double real;
    unsigned long long bits;
  } both = {value};
  return value == value ? both.bits : 1;
}

void emit_real(double value) { emit((long long)bits_of(value)); }

void show_globals(void) {
  unsigned long long hash = total * 31ull + shared.sum;
  for (int i = 0; i < 8; i++)
    hash = hash * 31 + (unsigned short)shared.history[i];
  emit((long long)hash);
  emit(((g * 64ll + shared.mode) * 8 + shared.low) * 32 + shared.high);
}

#define POOL 6000
#define IS_REAL(T) ((T)0.5 != 0)
#define DEFINE_POOL(T, name)                                                   \
  static T name##0 [POOL], name##1 [POOL], name##2 [POOL];                     \
  T *take_##name(int slot, int count) {                                        \
    T *pool = slot == 0 ? name##0 : slot == 1 ? name##1 : name##2;             \
    for (int i = POOL - count - SPARE; i < POOL; i++)                          \
      pool[i] = IS_REAL(T) ? (T)next() / 7 : (T)next();                        \
    return pool + POOL - count;                                                \
  }                                                                            \
  void show_##name(const T *start, int count) {                                \
    unsigned long long hash = 0;                                               \
    for (int i = -SPARE; i < count; i++)                                       \
      hash = (hash ^ hash >> 29) * 1000003 +                                   \
             (IS_REAL(T) ? bits_of(start[i]) : (unsigned long long)start[i]);  \
    emit((long long)hash);                                                     \
  }
ELEMENT_TYPES(DEFINE_POOL)
