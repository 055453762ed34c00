#include <stdio.h>

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n; i++) printf("%ld %f\n", i * 7919 - 1000000, i / 7.0);
}
