/* Projects samples onto a basis, one sample to a thread. */

void project(float *out, const float *samples, const float *basis, int count,
             int dims, int components) {
#pragma omp parallel for
  for (int s = 0; s < count; s++)
    for (int c = 0; c < components; c++) {
      float sum = 0.0f;
      for (int d = 0; d < dims; d++)
        sum += samples[s * dims + d] * basis[d * components + c];
      out[s * components + c] = sum;
    }
}

#ifdef CALLER
enum { COUNT = 80, DIMS = 100, COMPONENTS = 40 };
static float *out, *samples, *basis;
void prepare(void) {
  out = floats(COUNT * COMPONENTS), samples = floats(COUNT * DIMS);
  basis = floats(DIMS * COMPONENTS);
}
void run(void) { project(out, samples, basis, COUNT, DIMS, COMPONENTS); }
#endif
