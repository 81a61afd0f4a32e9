#include <stddef.h>
#include <stdio.h>

void scale(int *values, size_t count, int negate) {
    for (size_t i = 0; i < count; i++) {
        if (negate)
            values[i] = -values[i];
        else
            values[i] = 2 * values[i];
    }
}

int main(void) {
    int values[3] = {1, 2, 3};
    scale(values, 3, 1);
    scale(values, 2, 0);
    printf("%d %d %d\n", values[0], values[1], values[2]);
    return 0;
}
