#include <stdio.h>

static long keys[100000], codes[100000], size;

static long find(long key) {
    long slot = key * 31 % size;
    while (keys[slot] != 0 && keys[slot] != key) slot = (slot + 1) % size;
    return slot;
}

int main(void) {
    long length, seed = 1, prefix = 0, next = 8, written = 0;
    if (scanf("%ld %ld", &size, &length) != 2) return 1;
    for (long i = 1; i <= length; i++) {
        seed = seed * 48271 % 2147483647;
        long letter = 1 + seed % 7 * (seed % 5) / 6;
        long slot = find(prefix * 8 + letter);
        if (keys[slot] != 0) {
            prefix = codes[slot];
            continue;
        }
        written++;
        keys[slot] = prefix * 8 + letter;
        codes[slot] = next++;
        prefix = letter;
        if (next > size / 2) {
            for (long j = 0; j < size; j++) keys[j] = 0;
            next = 8;
        }
    }
    printf("%ld\n", written);
}
