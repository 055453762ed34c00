#include <stdio.h>

static long cost[800][800];

int main(void) {
    long n, seed = 1, total = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            seed = seed * 48271 % 2147483647;
            cost[i][j] = 1 + seed % 1000;
        }
    }
    for (long via = 0; via < n; via++) {
        for (long i = 0; i < n; i++) {
            for (long j = 0; j < n; j++) {
                if (cost[i][via] + cost[via][j] < cost[i][j]) cost[i][j] = cost[i][via] + cost[via][j];
            }
        }
    }
    for (long i = 0; i < n; i++) total += cost[i][n - 1 - i];
    printf("%ld\n", total);
}
