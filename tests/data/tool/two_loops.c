void twice(int *a, int *b, int n, int first, int second) {
    for (int i = 0; i < n; i++) {
        if (first)
            a[i] = 1;
        else
            a[i] = 2;
    }
    for (int j = 0; j < n; j++) {
        if (second)
            b[j] = 3;
        else
            b[j] = 4;
    }
}
