#include <stdio.h>
static long value[30001], length[30001];

static void improve(long *best, long offer) { if (*best < offer) *best = offer; }

int main(void) {
    long n, longest = 0;
    unsigned long seed = 1;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n; i++) { seed = seed * 6364136223846793005 + 1; value[i] = (long)seed; }
    for (long i = 1; i <= n; i++) {
        length[i] = 1;
        for (long j = 1; j < i; j++)
            if (value[j] < value[i]) improve(&length[i], length[j] + 1);
        improve(&longest, length[i]);
    }
    printf("%5ld\n", longest);
}
