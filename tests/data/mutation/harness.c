/* Prints the number of each mutant that behaves otherwise than its original:
   another result, memory or trace, a sanitizer's report, or no end. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

typedef int Subject(int *, int *, int, int);
struct Mutant {
  int number, apart;
  Subject *original, *mutated;
};
/* Defines `mutants`, which ends with a null original. */
#include "mutants.c"

int level;
static unsigned long trace;
static void observe(int value) { trace = trace * 1000003 + (unsigned)value + 1; }

void emit(int value) {
  observe(value);
  observe(level);
  level = (level + 3) % 5;
}

static unsigned long run(Subject *subject, unsigned seed, int apart) {
  static const int ks[] = {0, 1, 2, 3, -1, 7, 1000};
  int n = (int)(seed % 12) - 2, k = ks[seed % 7];
  int size = n > 3 ? n * n : 9, shift = apart ? -1 : (int)(seed % 5) - 2;
  int *first = malloc((size + 2) * sizeof(int));
  int *second = malloc(size * sizeof(int));
  srand(seed);
  for (int i = 0; i < size + 2; i++)
    first[i] = second[i % size] = rand() % 9 - 2;
  level = rand() % 5;
  trace = 0;
  observe(subject(first + 2, shift < 0 ? second : first + shift, n, k));
  for (int i = 0; i < size + 2; i++)
    observe(first[i]), observe(second[i % size]);
  observe(level);
  free(first);
  free(second);
  return trace;
}

int main(void) {
  for (const struct Mutant *m = mutants; m->original; m++) {
    if (fork() == 0) {
      struct itimerval limit = {.it_value = {.tv_sec = 1}};
      setitimer(ITIMER_VIRTUAL, &limit, NULL);
      for (unsigned seed = 0; seed < 840; seed++)
        if (run(m->original, seed, m->apart) != run(m->mutated, seed, m->apart))
          _exit(1);
      _exit(0);
    }
    int status;
    if (wait(&status) < 0)
      return 1;
    if (status != 0)
      printf("%d\n", m->number);
    fflush(stdout);
  }
  return 0;
}
