#include <stdio.h>
static long weight[41], n, limit, found;

static void choose(long item, long sum) {
    if (n < item) {
        found++;
    } else {
        if (sum + weight[item] < limit) choose(item + 1, sum + weight[item]);
        choose(item + 1, sum);
    }
}

int main(void) {
    if (scanf("%ld %ld", &n, &limit) != 2) return 1;
    for (long i = 1; i <= n; i++) weight[i] = i * i + 3;
    choose(1, 0);
    printf("%5ld\n", found);
}
