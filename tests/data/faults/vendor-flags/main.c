int printf(const char *, ...);
int f(const int *v, int n, int neg);
int main(void) {
    int v[7] = {1, 2, 3, 5, 8, 13, 21};
    printf("%d %d\n", f(v, 7, 0), f(v, 6, 1));
    return 0;
}
