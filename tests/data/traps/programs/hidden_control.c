/* Another build has other branches and jumps around a loop.
   also: -DOTHER
   also: -DOTHER -DHOOK(x)=if((x)==3){x=5;break;} */
#include <stdio.h>

#ifdef OTHER
#define WHEN(c) if (c)
#define RETRY(n) if (n == 3) { n = 5; goto again; }
#define BAIL_OUT
#else
#define WHEN(c)
#define RETRY(n)
#define BAIL_OUT return -1
#endif
#ifndef HOOK
#define HOOK(x)
#endif

int unaffected(int s) {
  int n = 3;
  for (int i = 0; i < n; i++) s += i; // eager, portable: loop-unroll
#ifdef OTHER
  if (s > 100) s = 100;
#endif
  return s;
}

int hidden_if(int n) {
  int s = 0;
#ifdef OTHER
  if (n < 0)
#endif
    n = 3;
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int hidden_else(int n) {
  int s = 0;
#ifdef OTHER
  if (n > 0) s = 1;
  else
#endif
  { n = 3; }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int nested_conditionals(int n) {
  int s = 0;
#ifdef OTHER
#if 1
  if (n < 0)
#else
  s = 1;
#endif
#endif
    n = 3;
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int if_in_one_branch(int n) {
  int s = 0;
#ifdef OTHER
  if (n < 0)
#else
  s = 1;
#endif
  n = 3;
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int macro_if(int n) {
  int s = 0;
  WHEN(n < 0) n = 3;
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int guarded_statement_stays(int n) {
  int s = 0, k;
#ifdef OTHER
  if (n < 0)
#endif
    k = 1;
  s = n;
  for (k = 0; k < 3; k++) s += k;
  return s + k;
}

int retry(int s) {
  int n = 3;
again:;
  for (int i = 0; i < n; i++) s += i;
#ifdef OTHER
  if (n == 3) { n = 5; goto again; }
#endif
  return s;
}

int retry_in_macro(int s) {
  int n = 3;
again:;
  for (int i = 0; i < n; i++) s += i;
  RETRY(n);
  return s;
}

int skip_ahead(int s) {
  int n = 5;
#ifdef OTHER
  if (s) goto ahead;
#endif
  n = 3;
ahead:;
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int hidden_break(int s) {
  int n;
  do {
    n = 5;
#ifdef OTHER
    if (s) break;
#endif
    n = 3;
  } while (0);
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int break_from_flag(int s) {
  int n;
  for (;;) {
    n = 3;
    HOOK(n);
    n = 3;
    if (s++ > 6) break;
  }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int missing_return(int s) {
  int n = 3;
  if (s > 1) {
    n = 5;
#ifndef OTHER
    return 0;
#endif
  }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int missing_return_in_macro(int s) {
  int n = 3;
  if (s > 1) {
    n = 5;
    BAIL_OUT;
  }
  for (int i = 0; i < n; i++) s += i;
  return s;
}

int dangling_else(int s) {
  int m = s & 2;
  if (s < 0)
    for (int i = 0; i < s + 9; i++) { if (m) s += 2; else s += 1; }
#ifdef OTHER
  else s = 77;
#endif
  return s;
}

int captured_break(int s) {
  int k = 0;
  for (int lap = 0; lap < s; lap++) {
#ifdef OTHER
    for (;;)
#endif
    {
      for (k = 0; k < 3; k++) putchar('a' + k);
      break;
    }
    return k;
  }
  return 0;
}

int other_label(int s) {
  int k;
  for (k = 0; k < 3; k++) s += k;
  goto out;
#ifdef OTHER
out:
  return s + k;
#else
out:
  return s;
#endif
}

int into_loop(int s) {
  int i = 0, k = s;
#ifdef OTHER
  goto inside;
#endif
  for (i = 0; i < s; i++) {
  inside:
    putchar('a' + (k * k * 3 + 1) % 7 + i);
  }
  return i;
}

int main(void) {
  int (*const all[])(int) = {
      unaffected, hidden_if, hidden_else, nested_conditionals, macro_if,
      guarded_statement_stays, retry, retry_in_macro, skip_ahead, hidden_break,
      break_from_flag, missing_return, missing_return_in_macro, dangling_else,
      captured_break, other_label, into_loop, if_in_one_branch, 0};
  for (int (*const *f)(int) = all; *f; f++)
    printf("%d: %d\n", (int)(f - all), (*f)(5));
}
