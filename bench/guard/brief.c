/* Loops that run once or twice in a call, so that work before the loop is not
   repaid. caller.h gives the format. */

/* Case once_flag: repeats until nothing changes, and nothing usually does. */
int stable, pending;
int sense0, sense1, sense2, sense3, sense4, sense5, sense6, sense7;
int drive0, drive1, drive2, drive3, drive4, drive5, drive6, drive7;
void once_flag(void) {
  stable = 0;
  while (!stable) {
    stable = 1;
    if (pending) {
      if (sense0) drive0 = sense0 - sense7;
      if (sense1) drive1 = sense1 - sense0;
      if (sense2) drive2 = sense2 - sense1;
      if (sense3) drive3 = sense3 - sense2;
      if (sense4) drive4 = sense4 - sense3;
      if (sense5) drive5 = sense5 - sense4;
      if (sense6) drive6 = sense6 - sense5;
      if (sense7) drive7 = sense7 - sense6;
      pending = stable = 0;
    }
  }
}
void run(void) {
  sense0 = ia[0], sense3 = ia[3], sense7 = ia[7], pending = 1;
  REPEAT(40000) once_flag();
  ic[0] = drive0, ic[3] = drive3, ic[7] = drive7;
}

/* Case once_retry: a do loop that seldom goes round again. */
struct generator {
  unsigned state, factor, offset, limit;
};
unsigned once_retry(struct generator *g) {
  do {
    g->state = g->state * g->factor + g->offset;
  } while (g->state > g->limit);
  return g->state;
}
void run(void) {
  struct generator g = {1, 69069, 1, 0xff000000};
  REPEAT(30000) ua[r & 255] = once_retry(&g);
}

/* Case once_carry: an increment whose carry seldom leaves the first digit. */
void once_carry(int n, unsigned char *digit) {
  for (int i = 0; i < n; i++)
    if (++digit[i] != 0)
      break;
}
void run(void) { REPEAT(40000) once_carry(16, ba); }

/* Case once_count: the count is a parameter, and it is 1. */
void once_count(int n, float *out, const float *in, const float *gain) {
  for (int i = 0; i < n; i++)
    out[i] = in[i] * gain[0] + gain[1];
}
void run(void) { REPEAT(40000) once_count(1, fa + (r & 255), fb, fc); }

/* Case twice_count: the count is a parameter, and it is 2. */
int twice_count(int n, const int *a, const int *b) {
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}
void run(void) { REPEAT(40000) ic[r & 255] = twice_count(2, ia, ib); }

/* Case twice_array: the arrays have two elements, which bounds the count. */
int motors, speed[2], target[2], ramp, top_speed;
void twice_array(void) {
  for (int m = 0; m < motors; m++) {
    speed[m] += (target[m] - speed[m]) / 8 + ramp;
    if (speed[m] > top_speed)
      speed[m] = top_speed;
  }
}
void run(void) {
  LOAD(speed, ia), LOAD(target, ib);
  motors = 2, ramp = 1, top_speed = 900;
  REPEAT(20000) twice_array();
  SAVE(ia, speed);
}

/* Case twice_inner: an inner loop over one or two channels, held in a struct. */
struct mixer {
  int channels;
  float gain[2];
};
void twice_inner(const struct mixer *m, int frames, float *out, const float *in) {
  for (int t = 0; t < frames; t++) {
    out[t] = 0;
    for (int c = 0; c < m->channels; c++)
      out[t] += m->gain[c] * in[t * m->channels + c];
  }
}
void run(void) {
  struct mixer m = {2, {0.25f, 0.75f}};
  REPEAT(80) twice_inner(&m, N / 2, fa, fb);
}
