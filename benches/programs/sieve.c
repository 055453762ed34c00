#include <stdbool.h>
#include <stdio.h>

static bool composite[1000001];

int main(void) {
    long n, rounds, count = 0;
    if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 0; i <= n; i++) composite[i] = false;
        for (long i = 2; i <= n; i++) {
            if (composite[i]) continue;
            count++;
            for (long j = i + i; j <= n; j += i) composite[j] = true;
        }
    }
    printf("%ld\n", count);
}
