#include <stdio.h>

static long numbers[4000000];

static void swap(long *a, long *b) {
    long saved = *a;
    *a = *b;
    *b = saved;
}

static void sort(long *a, long low, long high) {
    long i = low, j = high, pivot = a[(low + high) / 2];
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) swap(&a[i++], &a[j--]);
    }
    if (low < j) sort(a, low, j);
    if (i < high) sort(a, i, high);
}

int main(void) {
    long n, seed = 1, hash = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 0; i < n; i++) numbers[i] = seed = seed * 48271 % 2147483647;
    sort(numbers, 0, n - 1);
    for (long i = 0; i < n; i++) hash = (hash * 31 + numbers[i]) % 1000003;
    printf("%ld\n", hash);
}
