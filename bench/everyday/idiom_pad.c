/* Copies a frame of samples, and pads it with zeros for a transform. */

void pad_frame(float *padded, int size, const float *samples, int count) {
  int i;
  for (i = 0; i < count; i++)
    padded[i] = samples[i];
  for (; i < size; i++)
    padded[i] = 0.0f;
}

#ifdef CALLER
enum { SIZE = 512, COUNT = 400, HOP = 160, FRAMES = 150 };
static float *padded, *samples;
void prepare(void) {
  padded = floats(SIZE * FRAMES), samples = floats(HOP * FRAMES + COUNT);
}
void run(void) {
  for (int f = 0; f < FRAMES; f++)
    pad_frame(padded + f * SIZE, SIZE, samples + f * HOP, COUNT);
}
#endif
