static inline void fill(int *out, int count, int mode) {
    for (int i = 0; i < count; i++) {
        if (mode)
            out[i] = 1;
        else
            out[i] = 2;
    }
}
