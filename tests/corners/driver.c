/* Runs each program of a unit in a process of its own, and prints one line for it:
   a hash of its results for each input, then how it ended. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { USED_CELLS = 272, PAGE = 4096, CPU_SECONDS = 5 };

/* Each program has two entries, and a null pointer ends the list. */
typedef void Entry(unsigned, int, int);
extern Entry *const entries[];

static unsigned long long hash;

static void mix(const void *bytes, int size) {
  for (int i = 0; i < size; i++)
    hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3ULL + 1;
}

/* Pointers are passed alike under all the flags that a unit may have. */
void show_integer(const unsigned long long *x) { mix(x, sizeof *x); }

void show_real(const double *x) {
  /* C does not say which NaN an operation gives. */
  mix(x, *x == *x ? sizeof *x : 0);
}

void protect(void *page, int closed) {
  if (mprotect(page, PAGE, closed ? PROT_NONE : PROT_READ | PROT_WRITE))
    abort();
}

/* What some corners need from another translation unit. */
const unsigned overridden = 11;
unsigned joined_first[USED_CELLS];
extern unsigned joined_second[USED_CELLS] __attribute__((alias("joined_first")));

double roundeven(double x) {
  static int calls;
  return x + ++calls;
}

static void run(Entry *cell, Entry *call) {
  static const struct {
    unsigned k;
    int flag, n;
  } inputs[] = {{3, 0, 0},          {0xfffffff1, 1, 1}, {77, 0, 4},
                {0x12345678, 1, 7}, {130, 1, 16},       {0x80000001, 0, 13}};
  for (unsigned input = 0; input < sizeof inputs / sizeof *inputs; input++) {
    for (int i = 0; i < USED_CELLS; i++)
      cell((i * 7 + input * 5) % 23, i, 1);
    call(inputs[input].k, inputs[input].flag, inputs[input].n);
    for (int i = 0; i < USED_CELLS; i++)
      cell(0, i, 0);
    printf("%08x ", (unsigned)(hash ^ hash >> 32));
    fflush(stdout);
  }
}

int main(void) {
  const struct rlimit no_core = {0, 0}, cpu = {CPU_SECONDS, CPU_SECONDS};
  if (setrlimit(RLIMIT_CORE, &no_core) || setrlimit(RLIMIT_CPU, &cpu))
    return 1;
  for (Entry *const *entry = entries; *entry; entry += 2) {
    int status;
    pid_t child = fork();
    if (child == 0) {
      run(entry[0], entry[1]);
      _exit(0);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0)
      return 1;
    printf("status %d\n", status);
    fflush(stdout);
  }
  return 0;
}
