/* C89, with the places where new text could parse differently. */
#include "harness.h"

long dangling_else(int *a, int n, int m) {
  int i;
  if (n > 2)
    for (i = 0; i < 1; i++) { /* rewritten */
      if (m)
        a[i] = 9;
    }
  else
    emit(-1);
  if (n > 1)
    for (i = 0; i < n; i++) { /* rewritten */
      if (m > 1)
        a[i]++;
    }
  else
    emit(-2);
  if (m)
    for (i = 0; i < 0; i++) /* rewritten */
      emit(i);
  emit(-3);
  return 0;
}

long tokens(int *a, int n, int m) {
  int i;
  for (i = -2; i < 0; i++) /* rewritten */
    emit(n-i + -i + a[m]/i);
  for (i = n; i < n + 2; i++) /* rewritten */
    emit((i & 1) + (8 >> i) + (m ^ i) - i);
  for (i = 0; i < 2; i++) /* rewritten */
    if ((i == 0 && a[i] == m) || (i && n == 3))
      emit(i);
  for (i = 0; i < 2; i++) /* rewritten */
    if (m == 4)return(i);
  return -1;
}

long names(int *a, int n, int m) {
  int i, done = n, t = 5;
  for (i = 0; i < 2; i++) { /* rewritten */
    int t = a[i];
    emit(t);
  }
  for (i = 0; i < 1; i++) { /* rewritten */
    int m = 3;
    emit(m + i);
  }
  for (i = n; i < n + 2; i++) { /* rewritten */
    int n = 7;
    emit(n + i);
  }
  for (i = 0; i < n; i++) { /* rewritten */
    int u = a[i];
    if (m)
      emit(u);
    else
      done++;
  }
  for (i = 0; i < 3; i++) { /* rewritten */
    if (a[i] > 0) {
      if (a[i] == m)
        continue;
      if (a[i] == n)
        break;
      emit(done);
    }
    emit(i);
  }
  return t + done;
}

long labels(int *a, int n, int m) {
  int i;
  switch (m) {
  case 0:
    for (i = 0; i < 2; i++) { /* rewritten */
      int t = a[i];
      emit(t);
    }
    break;
  default:
    for (i = 0; i < 0; i++) /* rewritten */
      emit(n);
  }
  if (n)
    goto end;
  emit(n);
end:
  for (i = 3; i < 3; i++) /* rewritten */
    emit(i);
  return 0;
}
