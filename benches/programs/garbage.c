#include <stdio.h>
#include <stdlib.h>

struct cell {
    long value;
    struct cell *next;
};

static void push(struct cell **list, long value) {
    struct cell *cell = malloc(sizeof *cell);
    *cell = (struct cell){value, *list};
    *list = cell;
}

int main(void) {
    long size, rounds, total = 0;
    struct cell *kept = NULL, *list = NULL;
    if (scanf("%ld %ld", &size, &rounds) != 2) return 1;
    for (long i = 1; i <= size; i++) push(&kept, i);
    struct cell *at = kept;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 1; i <= 50; i++) push(&list, round + i);
        while (list) {
            struct cell *next = list->next;
            total += list->value;
            free(list);
            list = next;
        }
        if (round % 100 == 0) {
            push(&at->next, round);
            at = at->next->next;
        }
    }
    for (; kept; kept = kept->next) total += kept->value;
    printf("%ld\n", total);
}
