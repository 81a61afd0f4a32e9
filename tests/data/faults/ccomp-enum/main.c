int printf(const char *, ...);
int below(void);
int main(void) { printf("%d\n", below()); return 0; }
