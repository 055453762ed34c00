#include <stdio.h>
#include <stdlib.h>

struct step;
struct methods {
    long (*apply)(struct step *, long);
};
struct step {
    const struct methods *methods;
    long k;
};

static long add(struct step *self, long x) { return x + self->k; }
static long scale(struct step *self, long x) { return x * 3 - self->k; }
static long halve(struct step *self, long x) { return x / 2 + self->k; }
static long fold(struct step *self, long x) { return x % 1024 + self->k; }
static const struct methods classes[] = {{fold}, {scale}, {halve}, {add}};
static struct step *steps[1000];

int main(void) {
    long rounds, x = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (long i = 0; i < 1000; i++) {
        steps[i] = malloc(sizeof *steps[i]);
        *steps[i] = (struct step){&classes[i % 7 == 0 ? 0 : i % 3 == 0 ? 1 : i % 2 == 0 ? 2 : 3], i};
    }
    while (rounds--) {
        for (long i = 0; i < 1000; i++) x = steps[i]->methods->apply(steps[i], x);
    }
    printf("%ld\n", x);
}
