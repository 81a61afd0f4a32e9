/* A setting may be given without brackets, and then groups otherwise.
   also: -DN=1<<2
   also: -DN=3+2
   also: -DN=9-4 */
#include <stdio.h>

#ifndef N
#define N 7
#endif
int out[4096], grid[64][64];

void bound(int *restrict o, int k, int n) {
  for (int i = 0; i < N; i++) { if (k) o[i] = n; else o[i] = i; } // eager, portable: loop-unswitch
}
void product(int *restrict o, int k, int n) {
  for (int i = 0; i < n; i++) o[i] = i + k * k * 3 * N;
}
void leading(int *restrict o, int k, int n) {
  for (int i = 0; i < n; i++) o[i] = N * k * k * 3 + i;
}
void times_zero(int *restrict o, int k, int n) {
  for (int i = 0; i < 3; i++) o[i] = i * N;
}
void stride(int *restrict o, int k, int n) {
  for (int i = 0; i < n; i++) o[i * N] = i + 1;
}
void reversed(int *restrict o, int k, int n) {
  for (int i = 0; i < 2; i++) o[N - 1 - i] = i + 1;
}
void less_one(int *restrict o, int k, int n) {
  for (int i = 0; i < N - 1; i++) o[i] = i + k;
}
void doubled(int *restrict o, int k, int n) {
  for (int i = 0; i < 2 * N; i++) o[i] = i + k;
}
void downward(int *restrict o, int k, int n) {
  for (int i = 2 * N - 1; i >= 0; i--) o[i] = i + k;
}
void bracketed(int *restrict o, int k, int n) {
  for (int i = 0; i < n; i++) o[i * (2 * N) + (N * 3)] = (k * (N - 1) + n) * 3 + i;
}
void negated(int *restrict o, int k, int n) {
  for (int i = 0; i < n; i++) o[i] = i + -N * k * k;
}
void nest(int *restrict o, int k, int n) {
  for (int i = 1; i < 2 * N - 1; i++)
    for (int j = 1; j < N * 3; j++) grid[j][i] += i + j;
  for (int i = 0; i < 64 * 64; i++) o[i] = grid[i / 64][i % 64];
}

int main(void) {
  void (*const all[])(int *, int, int) = {
      bound, product, leading, times_zero, stride, reversed, less_one, doubled,
      downward, bracketed, negated, nest, 0};
  for (void (*const *f)(int *, int, int) = all; *f; f++) {
    unsigned hash = 0;
    (*f)(out, 3, 5);
    for (int *p = out; p < out + 4096; *p++ = 0) hash = hash * 31 + *p;
    printf("%d: %u\n", (int)(f - all), hash);
  }
}
