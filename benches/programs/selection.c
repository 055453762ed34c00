#include <stdio.h>

static long numbers[50001];

static void sort(long *a, long n) {
    for (long first = 1; first < n; first++) {
        long least = first;
        for (long j = first + 1; j <= n; j++) {
            if (a[j] < a[least]) least = j;
        }
        long saved = a[first];
        a[first] = a[least];
        a[least] = saved;
    }
}

int main(void) {
    long n;
    unsigned long seed = 1;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n; i++) numbers[i] = (long)(seed = seed * 6364136223846793005 + 1);
    sort(numbers, n);
    printf("%5ld\n", numbers[100]);
}
