#include <stdio.h>

static char a[20001], b[20001];
static long above[20001], here[20001], seed = 1;

static void fill(char *text, long n) {
    for (long i = 1; i <= n; i++) {
        seed = seed * 48271 % 2147483647;
        text[i] = seed % 3 == 0 ? 'a' : 'b';
    }
}

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    fill(a, n);
    fill(b, n);
    for (long j = 0; j <= n; j++) above[j] = j;
    for (long i = 1; i <= n; i++) {
        here[0] = i;
        for (long j = 1; j <= n; j++) {
            long best = above[j - 1] + (a[i] != b[j]);
            if (above[j] + 1 < best) best = above[j] + 1;
            if (here[j - 1] + 1 < best) best = here[j - 1] + 1;
            here[j] = best;
        }
        for (long j = 0; j <= n; j++) above[j] = here[j];
    }
    printf("%ld\n", above[n]);
}
