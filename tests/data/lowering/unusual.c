/* What is lowered to events and opaque operations. It parses for any target. */
#include <stdarg.h>
#include <stddef.h>

typedef int lanes __attribute__((vector_size(4 * sizeof(int))));
typedef float colour __attribute__((ext_vector_type(4)));
struct device { volatile unsigned ready : 1, mode : 3; volatile int data[2]; };
struct empty {};
union either { int whole; float real; };
extern int _Atomic counter;

long double wide(long double *v, _Complex double z, int n) {
  long double sum = 0;
  for (int i = 0; i < n && sum; i++) {
    sum += v[i] * 2.5L - i, sum++;
    z = z * z + ~z + 2.0i, __real__ z = __imag__ z;
    if (!z || z == sum) sum = -sum;
  }
  return sum + z;
}

int vectors(lanes a, colour c, int n) {
  while (n--) {
    a = (a + n) << 1, a[n & 3]++;
    a = __builtin_shufflevector(a, -a, 0, 5, 2, 7) > (lanes){1, 2};
    c.xy = c.zw, c += __builtin_convertvector(a, colour);
  }
  return (a + a)[1] + c.x;
}

int hardware(struct device *d, int *p, int n) {
  volatile int spin = 0;
  struct device copy = *d;
  do {
    d->mode += 1, d->data[n & 1] |= spin++, (void)d->ready;
    counter += 2, counter--, n -= counter;
    __atomic_store_n(p, __atomic_load_n(p, __ATOMIC_ACQUIRE), __ATOMIC_RELAXED);
    __sync_fetch_and_add(p, 1);
    __asm__ volatile("" : "+r"(n), "=m"(*p) : "r"(n + 1) : "memory");
    __asm__ goto("" : : : : done);
  } while (!d->ready);
done:
  return copy.mode;
}

double variadic(int n, ...) {
  va_list rest, again;
  double sum = 0;
  va_start(rest, n);
  va_copy(again, rest);
  while (n-- > 0) sum += va_arg(rest, double) + va_arg(again, union either).real;
  va_end(rest);
  return sum;
}

size_t builtins(unsigned x, int n, struct empty nothing) {
  size_t sum = 0;
  for (int i = 1; i < n; i++) {
    int scratch[i][n], overflowed;
    struct empty other = nothing;
    struct { struct device inner; } patched = {.inner = (struct device){1}, .inner.mode = 2};
    scratch[0][0] = __builtin_popcount(x) + __builtin_fabs(i) + __builtin_LINE();
    sum += sizeof scratch + sizeof(char[i]) + offsetof(struct device, data[i]);
    sum += __builtin_add_overflow(i, n, &overflowed) + __builtin_constant_p(i);
    sum += __builtin_object_size(&other, 0) + ((union either)i).whole;
    __builtin_memset(__builtin_alloca(i), patched.inner.mode, i);
    if (sum == 7) __builtin_unreachable();
  }
  return sum;
}

old_style(a, b) char a; float b; {
  register i;
  for (i = 0; i < a; i++) undeclared(b, i);
  return;
}
