/* Runs each program of a batch in a process of its own, so that one that
   crashes or hangs costs only itself. */

#include "runtime.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

extern const struct program programs[];

void emit(long long value) {
  static int lines;
  if (++lines > 100000)
    _exit(1);
  printf("emit %lld\n", value);
}

int main(void) {
  for (const struct program *p = programs; p->run; p++) {
    printf("program %d\n", p->seed);
    fflush(stdout);
    if (fork() == 0) {
      struct rlimit seconds = {2, 2};
      setrlimit(RLIMIT_CPU, &seconds);
      p->run();
      puts("return");
      fflush(stdout);
      _exit(0);
    }
    wait(NULL);
    puts("");
  }
  return 0;
}
