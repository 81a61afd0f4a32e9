#ifndef SETTINGS_H
#define SETTINGS_H

#ifndef CHAR_BIT
#define CHAR_BIT 8
#endif
#define PLAIN 8
enum { GUARDED = 3 };

#ifndef TAPS
#define TAPS 4
#endif
#define DOUBLE_TAPS (2 * TAPS)

#ifdef PRECISE
typedef double real;
typedef float sample;
#define TRACE(x) trace(x)
#define HINT _Pragma("GCC ivdep")
#define RESTRICT
enum { MODE = 2 };
#else
typedef float real, sample;
#define TRACE(x)
#define HINT
#define RESTRICT restrict
#define UNBRACKETED 2 + 2
enum { MODE = 1 };
#endif

#define OVERRIDDEN 5
#ifdef LARGE
#undef OVERRIDDEN
#define OVERRIDDEN 50
#endif

enum { FIRST,
#ifdef EXTRA
       ADDED,
#endif
       COUNTED, RESET = 9 };

static const int derived = TAPS + 1, fixed = PLAIN + 1;
struct packet {
  int head;
#ifdef EXTRA
  int more;
#endif
};

#endif
