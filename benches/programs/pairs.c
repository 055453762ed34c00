#include <stdio.h>

static long numbers[100000];

static void reverse(long low, long high) {
    for (; low < high; low++, high--) {
        long saved = numbers[low];
        numbers[low] = numbers[high];
        numbers[high] = saved;
    }
}

static long count_pairs(long n, long wanted) {
    long found = 0;
    for (long low = 0, high = n - 1; low < high;) {
        long sum = numbers[low] + numbers[high];
        if (sum == wanted) found++;
        if (sum < wanted) low++;
        else high--;
    }
    return found;
}

int main(void) {
    long n, rounds, found = 0;
    if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
    for (long i = 0; i < n; i++) numbers[i] = 3 * i + i % 3;
    for (long i = 1; i <= rounds; i++) {
        reverse(i % 7, n - 1);
        reverse(i % 7, n - 1);
        found += count_pairs(n, 3 * n + i);
    }
    printf("%ld\n", found);
}
