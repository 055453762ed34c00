#include <stdio.h>

static long numbers[2000000];

static void exchange(long *a, long *b) {
    long first = *a, second = *b;
    *a = second;
    *b = first;
}

static void sift(long *v, long root, long n) {
    for (long child = 2 * root + 1; child < n; root = child, child = 2 * root + 1) {
        if (child + 1 < n && v[child] < v[child + 1]) child++;
        if (v[root] >= v[child]) return;
        exchange(&v[root], &v[child]);
    }
}

int main(void) {
    long n, seed = 1;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 0; i < n; i++) numbers[i] = seed = seed * 48271 % 2147483647;
    for (long i = n / 2 - 1; i >= 0; i--) sift(numbers, i, n);
    for (long i = n - 1; i > 0; i--) {
        exchange(&numbers[0], &numbers[i]);
        sift(numbers, 0, i);
    }
    printf("%ld\n", numbers[n / 3]);
}
