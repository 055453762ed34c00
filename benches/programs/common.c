#include <stdio.h>

static long max(long a, long b) { return a > b ? a : b; }

static long fill(long *v, long n, long seed) {
    for (long i = 0; i < n; i++) { seed = seed * 48271 % 2147483647; v[i] = seed % 20; }
    return seed;
}

static long longest(const long *a, const long *b, long n, long *table) {
    long width = n + 1;
    for (long i = 1; i <= n; i++)
        for (long j = 1; j <= n; j++) {
            if (a[i - 1] == b[j - 1]) table[i * width + j] = table[(i - 1) * width + j - 1] + 1;
            else table[i * width + j] = max(table[(i - 1) * width + j], table[i * width + j - 1]);
        }
    return table[n * width + n];
}

int main(void) {
    static long a[300], b[300], table[90601];
    long n, rounds, seed = 9, total = 0;
    if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
    for (; rounds > 0; rounds--) {
        seed = fill(a, n, seed);
        seed = fill(b, n, seed);
        total += longest(a, b, n, table);
    }
    printf("%ld\n", total);
}
