#include <stdio.h>

static long repeats(long n) {
    long counts[16] = {0}, found = 0;
    for (; n > 0; n /= 16) found += counts[n % 16]++;
    return found;
}

int main(void) {
    long last, total = 0;
    if (scanf("%ld", &last) != 1) return 1;
    for (long i = 1; i <= last; i++) total += repeats(i);
    printf("%ld\n", total);
}
