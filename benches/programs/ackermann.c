#include <stdio.h>

static long ack(long m, long n) { return m == 0 ? n + 1 : n == 0 ? ack(m - 1, 1) : ack(m - 1, ack(m, n - 1)); }

int main(void) {
    long m, n;
    if (scanf("%ld %ld", &m, &n) != 2) return 1;
    printf("%ld\n", ack(m, n));
}
