/* Calls code that was compiled with the types of a 16-bit or a 32-bit target. */
#include <stdint.h>
#include <stdio.h>

void run(void (*show)(uint32_t));

static void show(uint32_t value) { printf("%lu\n", (unsigned long)value); }

int main(void) {
  run(show);
  return 0;
}
