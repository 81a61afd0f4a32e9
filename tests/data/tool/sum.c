int sum(const int *a) {
    int total = 0;
    for (int i = 0; i < COUNT; i++)
        total += a[i];
    return total;
}
