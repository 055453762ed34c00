#include <stdio.h>

static void pass(const long *from, long *to, long n, long unit, long base) {
    long count[1024] = {0};
    for (long i = 0; i < n; i++) count[from[i] / unit % base]++;
    for (long i = 1; i < base; i++) count[i] += count[i - 1];
    for (long i = n - 1; i >= 0; i--) to[--count[from[i] / unit % base]] = from[i];
}

int main(void) {
    static long v[20000], spare[20000];
    long n, base, rounds, seed = 37, total = 0;
    if (scanf("%ld %ld %ld", &n, &base, &rounds) != 3) return 1;
    for (; rounds > 0; rounds--) {
        for (long i = 0; i < n; i++) v[i] = seed = seed * 48271 % 2147483647;
        for (long unit = 1; unit < 2147483647; unit *= base * base) {
            pass(v, spare, n, unit, base);
            pass(spare, v, n, unit * base, base);
        }
        total += v[n / 2];
    }
    printf("%ld\n", total);
}
