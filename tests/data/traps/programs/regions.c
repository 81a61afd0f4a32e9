/* What a construct assigns may be a copy, or may be assigned later or never.
   flags: -O1 -fopenmp
   compilers: gcc */
#include <stdio.h>
#define OMP(x) _Pragma(#x)
#define COPY_OF_N private(n)

int inside(int s) {
#pragma omp parallel reduction(+ : s) num_threads(2)
  {
    int n = 3;
    for (int i = 0; i < n; i++) s += i; // eager, portable: loop-unroll
  }
  return s;
}

int private_copy(int s) {
  int n = 5;
#pragma omp parallel private(n) num_threads(2)
  { n = 2; }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int from_macros(int s) {
  int n = 5;
  OMP(omp parallel COPY_OF_N num_threads(2))
  { n = 2; }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int reduced(int s) {
  int n = 0;
#pragma omp parallel reduction(+ : n) num_threads(3)
  { n = 1; }
  for (int i = 0; i < n; i++) s += 10;
  return s;
}

int task_copy(int s) {
  int n = 1;
#pragma omp task
  { n = 3; }
  for (int i = 0; i < n; i++) s += 10;
  return s;
}

int late_task(int s) {
  int n = 1;
#pragma omp parallel num_threads(1)
  {
#pragma omp task shared(n)
    { n = 3; }
    n = 2;
    {
#pragma omp taskwait
    }
    for (int i = 0; i < n; i++) s += 10;
  }
  return s;
}

static void wait_for_tasks(void) {
#pragma omp taskwait
}

int wait_in_callee(int s) {
  int n = 1;
#pragma omp parallel num_threads(1)
  {
#pragma omp task shared(n)
    { n = 3; }
    s++;
    n = 2;
    wait_for_tasks();
    for (int i = 0; i < n; i++) s += 10;
  }
  return s;
}

static void meet(void) {
#pragma omp barrier
}
int omp_get_thread_num(void);

int barrier_in_callee(int s) {
  int n = 1;
#pragma omp parallel num_threads(2)
  if (omp_get_thread_num() == 0) {
    n = 2;
    meet();
    meet();
    for (int i = 0; i < n; i++) s += 10;
  } else {
    meet();
    n = 4;
    meet();
  }
  return s;
}

int skipped(int s) {
#pragma omp parallel reduction(+ : s) num_threads(2)
  {
    int n = 1;
#pragma omp master
    { n = 3; }
    for (int i = 0; i < n; i++) s += 10;
  }
  return s;
}

int on_device(int s) {
  int n = 1;
#pragma omp target
  { n = 3; }
  for (int i = 0; i < n; i++) s += 10;
  return s;
}

int in_branch(int s) {
  int n = 3;
  if (s > 0)
#pragma omp parallel firstprivate(n) num_threads(1)
  { n = 2; }
  else n = 2;
  for (int i = 0; i < n; i++) s += 10;
  return s;
}

int main(void) {
  int (*const all[])(int) = {
      inside, private_copy, from_macros, reduced, task_copy, late_task,
      wait_in_callee, barrier_in_callee, skipped, on_device, in_branch, 0};
  for (int (*const *f)(int) = all; *f; f++)
    printf("%d: %d\n", (int)(f - all), (*f)(5));
}
