#include <stdio.h>
enum { MAX = 2000 };

static void merge(long *a, long low, long middle, long high) {
    long merged[MAX], i = low, j = middle + 1, k = 0;
    while (i <= middle && j <= high) {
        if (a[i] <= a[j]) merged[k++] = a[i++];
        else merged[k++] = a[j++];
    }
    while (i <= middle) merged[k++] = a[i++];
    while (j <= high) merged[k++] = a[j++];
    for (i = 0; i < k; i++) a[low + i] = merged[i];
}

static void sort(long *a, long low, long high) {
    if (low >= high) return;
    long middle = (low + high) / 2;
    sort(a, low, middle);
    sort(a, middle + 1, high);
    merge(a, low, middle, high);
}

int main(void) {
    static long numbers[MAX];
    long n, rounds, seed = 3, total = 0;
    if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 0; i < n; i++) numbers[i] = seed = seed * 48271 % 2147483647;
        sort(numbers, 0, n - 1);
        total += numbers[n / 2];
    }
    printf("%ld\n", total);
}
