#include <stdio.h>

static void reverse(long *v, long low, long high) {
    for (; low < high; low++, high--) { long saved = v[low]; v[low] = v[high]; v[high] = saved; }
}

static long flips(const long *order, long *stack, long n) {
    long count = 0;
    for (long i = 0; i < n; i++) stack[i] = order[i];
    for (; stack[0] != 0; count++) reverse(stack, 0, stack[0]);
    return count;
}

static long advance(long *v, long n) {
    long i = n - 1, found = 0;
    while (i > 0 && !found) {
        i--;
        if (v[i] < v[i + 1]) found = 1;
    }
    if (found) {
        long j = n - 1;
        while (v[j] < v[i]) j--;
        long saved = v[i]; v[i] = v[j]; v[j] = saved;
        reverse(v, i + 1, n - 1);
    }
    return found;
}

int main(void) {
    long order[16] = {0}, stack[16] = {0}, n, total = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 0; i < n; i++) order[i] = i;
    do total += flips(order, stack, n); while (advance(order, n));
    printf("%ld\n", total);
}
