int next(void);
void drain(void) {
    while (next())
        ;
}
