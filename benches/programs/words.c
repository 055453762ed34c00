#include <stdio.h>
typedef struct { long length; char letter[32]; } Word;
static Word list[4000];

static long min(long a, long b) { return a < b ? a : b; }

static long distance(const Word *a, const Word *b) {
    long d[33][33];
    for (long i = 0; i <= a->length; i++) d[i][0] = i;
    for (long j = 0; j <= b->length; j++) d[0][j] = j;
    for (long i = 1; i <= a->length; i++)
        for (long j = 1; j <= b->length; j++) {
            long change = a->letter[i - 1] != b->letter[j - 1];
            d[i][j] = min(min(d[i - 1][j] + 1, d[i][j - 1] + 1), d[i - 1][j - 1] + change);
        }
    return d[a->length][b->length];
}

int main(void) {
    long n, seed = 11, near = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 0; i < n; i++) {
        seed = seed * 48271 % 2147483647;
        list[i].length = 4 + seed % 7;
        for (long j = 0; j < list[i].length; j++) {
            seed = seed * 48271 % 2147483647;
            list[i].letter[j] = "acgt"[seed % 4];
        }
    }
    for (long i = 0; i < n; i++)
        for (long j = 0; j < i; j++)
            if (distance(&list[i], &list[j]) <= 2) near++;
    printf("%ld\n", near);
}
