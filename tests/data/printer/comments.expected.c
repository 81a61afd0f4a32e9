void pin(int, int);

void send(unsigned bits) {
  /* Highest bit first. */
  // Data is valid on the rising edge.
  pin(1, bits >> 1 & 1);
  pin(2, 1); /* rise */
  pin(2, 0); /* fall */

  pin(1, bits & 1);
  pin(2, 1);
  pin(2, 0);
  pin(0, 0); // idle
  pin(1, 0);
}

void negate(int *a, int n, int on) {
  if (on) {
    for (int i = 0; i < n; i++) { // every cell
      /* flip */
      a[i] = -a[i];
    }
  } else {
    for (int i = 0; i < n; i++) { // every cell
      /* clear */
      a[i] = 0;
    }
  }
}

int three(void) {
  /* 0, 1, 2 */
  return 3;
}
