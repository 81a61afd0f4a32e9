int printf(const char *, ...);
void zero(unsigned char *p);
int main(void) {
    unsigned char p[9] = "abcdefgh";
    zero(p);
    printf("%d %d %d\n", p[3], p[4], p[7]);
    return 0;
}
