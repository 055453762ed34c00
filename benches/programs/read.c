#include <stdio.h>

int main(void) {
    long n, whole, wholes = 0;
    double real, reals = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n && scanf("%ld %lf", &whole, &real) == 2; i++) wholes += whole, reals += real;
    printf("%ld %f\n", wholes, reals);
}
