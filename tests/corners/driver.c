/* Runs each program of a unit in a process of its own, and prints one line for it:
   a hash of its results for each input, then how it ended. */
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { USED_CELLS = 272, PAGE = 4096, CPU_SECONDS = 5, ROUNDS = 48, ROWS = 16 };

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

unsigned replaced(unsigned x) {
  static unsigned calls;
  return x * 5 + ++calls;
}

double roundeven(double x) {
  static int calls;
  return x + ++calls;
}

/* The everyday loops draw their inputs here, where no compiler can see them. */
static unsigned long long picks;

int pick(int limit) {
  picks = picks * 6364136223846793005ULL + 1442695040888963407ULL;
  return (picks >> 33) % limit;
}

/* Favours the ends of the range, and what is next to zero. */
int pick_count(int least, int most) {
  int count = pick(3) ? 1 + pick(most) : pick(3) ? pick(5) - 2 : most;
  return count < least ? least : count;
}

int pick_stride(void) {
  static const int strides[] = {1, 1, 1, 2, -1, 0, 3, -2};
  return strides[pick(sizeof strides / sizeof *strides)];
}

/* Never zero. */
int pick_edge(void) {
  static const int edges[] = {1,    2,     3,      7,       10,      255,        256,
                              641,  65536, -1,     -2,      -7,      -65537,     1 << 30,
                              -100, 1000,  999999, INT_MAX, INT_MIN, INT_MIN + 1};
  return edges[pick(sizeof edges / sizeof *edges)];
}

void scatter_edges(int *cells, int count) {
  for (int i = 0; i < count; i++)
    if (pick(2))
      cells[i] = pick_edge();
}

/* Fills a table with pointers to rows of 16 cells, all within 256 cells. */
void pick_rows(void *table, void *cells, int cell_size) {
  enum { IN_ORDER, SHUFFLED, REVERSED, SAME, OVERLAPPING, ONE_TWICE, ANY, LAYOUTS };
  int layout = pick(LAYOUTS), odd = 2 * pick(8) + 1, twice = 1 + pick(ROWS - 1);
  for (int i = 0; i < ROWS; i++) {
    const int starts[LAYOUTS] = {
        [IN_ORDER] = 16 * i,
        [SHUFFLED] = 16 * ((i * odd + twice) % ROWS),
        [REVERSED] = 16 * (ROWS - 1 - i),
        [SAME] = odd,
        [OVERLAPPING] = i * odd,
        [ONE_TWICE] = i == twice ? odd / 8 : 16 * i,
        [ANY] = pick(241),
    };
    char *row = cells ? (char *)cells + starts[layout] * cell_size : NULL;
    memcpy((char *)table + i * sizeof row, &row, sizeof row);
  }
}

/* A pointer to 64 bytes. Any two differ only in their lowest byte, so one stays valid
   while another is copied over it byte by byte. */
const unsigned char *pick_nearby(void) {
  static unsigned char pool[512];
  unsigned char *block = pool + (-(uintptr_t)pool & 255);
  for (int i = 0; i < 256; i++)
    block[i] = i * 37 + 5;
  return block + pick(192);
}

static void run(Entry *cell, Entry *call) {
  static const struct {
    unsigned k;
    int flag, n;
  } inputs[] = {{3, 0, 0},          {0xfffffff1, 1, 1}, {77, 0, 4},
                {0x12345678, 1, 7}, {130, 1, 16},       {0x80000001, 0, 13}};
  for (unsigned input = 0; input < sizeof inputs / sizeof *inputs; input++) {
    /* A program that draws inputs of its own gets many rounds. */
    for (int round = 0; round < (picks ? ROUNDS : 1); round++) {
      for (int i = 0; i < USED_CELLS; i++)
        cell((i * 7 + input * 5 + round) % 23, i, 1);
      call(inputs[input].k, inputs[input].flag, inputs[input].n);
      for (int i = 0; i < USED_CELLS; i++)
        cell(0, i, 0);
    }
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
