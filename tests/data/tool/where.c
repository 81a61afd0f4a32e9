#include "where.h"
#include <stdio.h>

static void report(int count, int verbose) {
    for (int i = 0; i < count; i++) {
        if (verbose)
            printf("%s:%d\n", __FILE__, __LINE__);
        else
            printf("%d\n", __LINE__);
    }
}

int main(int argc, char **argv) {
    int unused;
    report(argc, 1);
    report(argc, argv == 0);
    printf("%s:%d %s\n", __FILE__, __LINE__, header());
#ifdef __BASE_FILE__
    puts(__BASE_FILE__);
#endif
    return 0;
}
