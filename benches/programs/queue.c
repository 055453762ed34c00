#include <stdio.h>
#include <stdlib.h>

struct cell {
    long value;
    struct cell *next;
};

static struct cell *make(long value) {
    struct cell *cell = malloc(sizeof *cell);
    *cell = (struct cell){value, NULL};
    return cell;
}

int main(void) {
    long length, count, total = 0;
    if (scanf("%ld %ld", &length, &count) != 2) return 1;
    struct cell *head = make(0), *tail = head;
    for (long i = 1; i <= count; i++) {
        tail = tail->next = make(i);
        if (i > length) {
            struct cell *old = head;
            total += old->value;
            head = old->next;
            free(old);
        }
    }
    printf("%ld\n", total);
}
