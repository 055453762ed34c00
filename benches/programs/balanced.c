#include <stdio.h>
#include <stdlib.h>

struct node {
    long key, height;
    struct node *left, *right;
};

static long height(const struct node *tree) { return tree ? tree->height : 0; }

static long measure(struct node *tree) {
    long left = height(tree->left), right = height(tree->right);
    tree->height = (left > right ? left : right) + 1;
    return right - left;
}

static struct node *turn_left(struct node *tree) {
    struct node *top = tree->right;
    tree->right = top->left;
    top->left = tree;
    measure(tree);
    measure(top);
    return top;
}

static struct node *turn_right(struct node *tree) {
    struct node *top = tree->left;
    tree->left = top->right;
    top->right = tree;
    measure(tree);
    measure(top);
    return top;
}

static struct node *insert(struct node *tree, long key) {
    if (!tree) {
        tree = malloc(sizeof *tree);
        *tree = (struct node){key, 1, NULL, NULL};
        return tree;
    }
    if (key < tree->key) tree->left = insert(tree->left, key);
    else if (key > tree->key) tree->right = insert(tree->right, key);
    long lean = measure(tree);
    if (lean > 1) {
        if (key < tree->right->key) tree->right = turn_right(tree->right);
        return turn_left(tree);
    }
    if (lean < -1) {
        if (key > tree->left->key) tree->left = turn_left(tree->left);
        return turn_right(tree);
    }
    return tree;
}

int main(void) {
    long n, seed = 1, found = 0;
    struct node *root = NULL;
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 1; i <= n; i++) {
        seed = seed * 48271 % 2147483647;
        root = insert(root, seed % 30000);
        long key = seed / 7 % 40000;
        const struct node *at = root;
        while (at && at->key != key) at = key < at->key ? at->left : at->right;
        if (at) found++;
    }
    printf("%ld %ld\n", found, height(root));
}
