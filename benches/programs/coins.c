#include <stdio.h>
enum { MOST = 20000 };
static long fewest[MOST + 1], ways[MOST + 1], coin[50];

int main(void) {
    long amount, kinds, rounds, modulus, seed = 7, total = 0;
    if (scanf("%ld %ld %ld %ld", &amount, &kinds, &rounds, &modulus) != 4) return 1;
    for (long round = 1; round <= rounds; round++) {
        for (long k = 0; k < kinds; k++) {
            seed = seed * 48271 % 2147483647;
            coin[k] = seed % 400 + 9;
        }
        fewest[0] = 0;
        ways[0] = 1;
        for (long a = 1; a <= amount; a++) {
            fewest[a] = MOST;
            ways[a] = 0;
            for (long k = 0; k < kinds; k++)
                if (coin[k] <= a && fewest[a - coin[k]] + 1 < fewest[a]) fewest[a] = fewest[a - coin[k]] + 1;
        }
        for (long k = 0; k < kinds; k++)
            for (long a = coin[k]; a <= amount; a++) ways[a] = (ways[a] + ways[a - coin[k]]) % modulus;
        total += fewest[amount] + ways[amount];
    }
    printf("%ld\n", total);
}
