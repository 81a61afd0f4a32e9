void pin(int, int);

void send(unsigned bits) {
  /* Highest bit first. */
  for (int i = 1; i >= 0; i--) {
    // Data is valid on the rising edge.
    pin(1, bits >> i & 1);
    pin(2, 1); /* rise */
    pin(2, 0); /* fall */
  }
  for (int i = 0; i < 2; i++)
    pin(i, 0); // idle
}

void negate(int *a, int n, int on) {
  for (int i = 0; i < n; i++) { // every cell
    if (on) {
      /* flip */
      a[i] = -a[i];
    } else {
      /* clear */
      a[i] = 0;
    }
  }
}

int three(void) {
  int sum = 0;
  for (int i = 0; i < 3; i++) /* 0, 1, 2 */
    sum += i;
  return sum;
}
