/* Prints what a program in run/ does, in the form the interpreters give. */
#include <stdio.h>
int run(void);
void emit(long long value) { printf("emit %lld\n", value); }
int main(void) {
  printf("return %d\n", run());
  return 0;
}
