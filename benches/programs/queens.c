#include <stdbool.h>
#include <stdio.h>

static bool column[40], rising[40], falling[40];
static long n, count;

static void place(long row) {
    if (row == n) {
        count++;
        return;
    }
    for (long c = 0; c < n; c++) {
        if (column[c] || rising[row + c] || falling[row - c + n]) continue;
        column[c] = rising[row + c] = falling[row - c + n] = true;
        place(row + 1);
        column[c] = rising[row + c] = falling[row - c + n] = false;
    }
}

int main(void) {
    if (scanf("%ld", &n) != 1) return 1;
    place(0);
    printf("%ld\n", count);
}
