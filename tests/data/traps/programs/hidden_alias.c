/* Another build makes one global the alias of another.
   flags: -O2
   also: -DOTHER */
#include <stdio.h>

#ifdef OTHER
#define SAME_AS(name) __attribute__((alias(#name)))
#define STORAGE extern
#else
#define SAME_AS(name)
#define STORAGE
#endif

int first[8] = {1};
STORAGE int second[8] SAME_AS(first);

void add(int n) {
  for (int i = 0; i < n; i++)
    second[i] += first[0] * n + 1;
}

int sum(int n, int twice) {
  int s = 0;
  for (int i = 0; i < n; i++) // eager: loop-unswitch
    if (twice)
      s += 2 * i;
    else
      s += i;
  return s;
}

int main(void) {
  add(3);
  printf("%d %d\n", second[2], sum(3, 1));
}
