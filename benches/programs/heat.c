#include <stdio.h>

static double old[202][202], new[202][202];

static void step(long n) {
    for (long i = 1; i <= n; i++) {
        for (long j = 1; j <= n; j++) new[i][j] = (old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1]) * 0.25;
    }
    for (long i = 1; i <= n; i++) {
        for (long j = 1; j <= n; j++) old[i][j] = new[i][j];
    }
}

int main(void) {
    long n, steps;
    if (scanf("%ld %ld", &n, &steps) != 2) return 1;
    for (long j = 1; j <= n; j++) old[0][j] = 100;
    while (steps--) step(n);
    printf("%f\n", old[n / 4][n / 2]);
}
