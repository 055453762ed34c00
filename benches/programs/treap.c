#include <stdio.h>
#include <stdlib.h>
typedef struct Node { long key, priority; struct Node *left, *right; } Node;
static long seed = 5;

static long next_random(long bound) { seed = seed * 48271 % 2147483647; return seed % bound; }

static void rotate_right(Node **t) { Node *top = (*t)->left; (*t)->left = top->right; top->right = *t; *t = top; }
static void rotate_left(Node **t) { Node *top = (*t)->right; (*t)->right = top->left; top->left = *t; *t = top; }

static void insert(Node **t, long key) {
    if (!*t) {
        *t = malloc(sizeof **t);
        **t = (Node){key, next_random(1000000), NULL, NULL};
    } else if (key < (*t)->key) {
        insert(&(*t)->left, key);
        if ((*t)->left->priority > (*t)->priority) rotate_right(t);
    } else if (key > (*t)->key) {
        insert(&(*t)->right, key);
        if ((*t)->right->priority > (*t)->priority) rotate_left(t);
    }
}

static void delete(Node **t, long key) {
    Node *node = *t;
    if (!node) return;
    if (key < node->key) delete(&node->left, key);
    else if (key > node->key) delete(&node->right, key);
    else if (!node->left) { *t = node->right; free(node); }
    else if (!node->right) { *t = node->left; free(node); }
    else if (node->left->priority > node->right->priority) { rotate_right(t); delete(&(*t)->right, key); }
    else { rotate_left(t); delete(&(*t)->left, key); }
}

static long sum(const Node *t, long depth) {
    return t ? depth * t->key + sum(t->left, depth + 1) + sum(t->right, depth + 1) : 0;
}

int main(void) {
    Node *root = NULL;
    long keys, steps, total = 0;
    if (scanf("%ld %ld", &keys, &steps) != 2) return 1;
    for (long i = 1; i <= steps; i++) {
        insert(&root, next_random(keys));
        delete(&root, next_random(keys));
        if (i % 1000 == 0) total += sum(root, 1);
    }
    printf("%ld\n", total);
}
