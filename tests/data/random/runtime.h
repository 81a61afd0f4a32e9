/* What generated programs may use. */

enum { FIVE = 5 };
#define FOUR 4
#define TOP 2147483647
#define BOTTOM (-2147483647 - 1)
#define MAX(x, y) ((x) > (y) ? (x) : (y))
/* Inputs that take too long in an interpreter. */
#ifndef LARGE
#define LARGE(call) call
#endif

struct state {
  int mode;
  unsigned sum;
  unsigned low : 3;
  signed high : 5;
  short history[8];
};

extern struct state shared;
/* Between 0 and 7. */
extern int g;
extern unsigned total;
extern volatile int port;

void emit(long long value);
void emit_real(double value);
/* Changes g and shared.mode. */
int touch(void);
void reset(int seed);
void show_globals(void);

/* take_T gives the last `count` elements of one of three arrays, so that a
   sanitizer sees any access past them. The SPARE before them are valid too. */
#define SPARE 8
#define ELEMENT_TYPES(X)                                                       \
  X(int, int)                                                                  \
  X(unsigned, unsigned)                                                        \
  X(short, short)                                                              \
  X(unsigned char, byte)                                                       \
  X(long long, wide)                                                           \
  X(float, float)                                                              \
  X(double, double)
#define DECLARE_POOL(T, name)                                                  \
  typedef T name##_t;                                                          \
  T *take_##name(int slot, int count);                                         \
  void show_##name(const T *start, int count);
ELEMENT_TYPES(DECLARE_POOL)

struct program {
  int seed;
  void (*run)(void);
};
