/* A few ordinary loops. `./dev demo` rewrites them, and runs this program
   before and after. */
#include <stdio.h>

#define TAPS 4
#define SAMPLES 1000

enum blend { BLEND_ADD, BLEND_MAX, BLEND_COPY };

/* Every value is known, so the loop folds to its result. */
static int factorial(void) {
    int x = 1;
    for (int i = 1; i <= 10; i++)
        x = x * i;
    return x;
}

/* The inner loop has a constant trip count. */
static void filter(int *out, const int *in, int n) {
    for (int i = 0; i + TAPS <= n; i++) {
        int sum = 0;
        for (int k = 0; k < TAPS; k++)
            sum += in[i + k];
        out[i] = sum / TAPS;
    }
}

/* The mode is the same in every iteration. */
static void mix(int *out, const int *in, int n, enum blend mode) {
    for (int i = 0; i < n; i++) {
        switch (mode) {
        case BLEND_ADD:
            out[i] += in[i];
            break;
        case BLEND_MAX:
            if (in[i] > out[i])
                out[i] = in[i];
            break;
        default:
            out[i] = in[i];
            break;
        }
    }
}

/* The test reads memory, so it may move only under the loop's own test. */
static unsigned checksum(const int *data, int n, const int *strong) {
    unsigned hash = 17;
    for (int i = 0; i < n; i++) {
        if (*strong)
            hash = hash * 31 + (unsigned)data[i]; /* order matters */
        else
            hash += (unsigned)data[i];
    }
    return hash;
}

/* The store may change *limit, so this loop stays, and --explain says why. */
static void clip(int *data, int n, const int *limit) {
    for (int i = 0; i < n; i++)
        if (*limit > 0)
            data[i] %= *limit;
}

int main(void) {
    static int signal[SAMPLES], smooth[SAMPLES];
    int strong = 1;

    for (int i = 0; i < SAMPLES; i++)
        signal[i] = (i + 3) * 37 % 101;
    filter(smooth, signal, SAMPLES);
    mix(smooth, signal, SAMPLES, BLEND_MAX);
    clip(smooth, SAMPLES, &smooth[500]);

    printf("10! = %d\n", factorial());
    printf("checksum = %u\n", checksum(smooth, SAMPLES, &strong));
    printf("empty checksum = %u\n", checksum(NULL, 0, NULL));
    return 0;
}
