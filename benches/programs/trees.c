#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
};

static struct node *make(long depth) {
    struct node *tree = malloc(sizeof *tree);
    tree->left = depth > 0 ? make(depth - 1) : NULL;
    tree->right = depth > 0 ? make(depth - 1) : NULL;
    return tree;
}

static long count(struct node *tree) { return tree->left ? 1 + count(tree->left) + count(tree->right) : 1; }

static void release(struct node *tree) {
    if (tree->left) release(tree->left), release(tree->right);
    free(tree);
}

int main(void) {
    long deepest, total = 0;
    if (scanf("%ld", &deepest) != 1) return 1;
    struct node *kept = make(deepest);
    for (long depth = deepest, rounds = 8; depth >= 4; depth -= 4, rounds *= 16) {
        for (long i = 0; i < rounds; i++) {
            struct node *tree = make(depth);
            total += count(tree);
            release(tree);
        }
    }
    printf("%ld\n", total + count(kept));
}
