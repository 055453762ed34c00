/* Makes up blocks of text, compresses each with its own Huffman code, expands it again and compares the two.
   The input is the number of blocks, the length of a block and a seed. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { SYMBOLS = 256, MAX_BLOCK = 200000, WORDS = 500, MAX_WORD = 10 };

struct buffer {
    long length, byte[MAX_BLOCK];
};
struct word {
    long length, letter[MAX_WORD];
};
struct node {
    long weight, symbol;
    struct node *zero, *one;
};
struct forest {
    long count;
    struct node *tree[SYMBOLS];
};
struct code {
    long bits, length;
};
/* A stream holds the bits that do not yet make, or are left over from, a whole byte. */
struct stream {
    long position, pending, count;
};

static struct word vocabulary[WORDS];
static long seed;

static long random_below(long limit) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 256 % limit;
}

/* Small numbers come up much more often than large ones. */
static long skewed(long limit) { return random_below(random_below(limit) + 1); }

static void invent_words(void) {
    for (long w = 0; w < WORDS; w++) {
        struct word *word = &vocabulary[w];
        word->length = random_below(MAX_WORD - 1) + 2;
        for (long i = 0; i < word->length; i++) word->letter[i] = 'a' + skewed(26);
        if (w % 9 == 8) word->letter[0] -= 32;
    }
}

static void append(struct buffer *b, long byte) { b->byte[b->length++] = byte; }

static void compose(struct buffer *text, long length) {
    text->length = 0;
    while (text->length + MAX_WORD + 2 <= length) {
        const struct word *word = &vocabulary[skewed(WORDS)];
        for (long i = 0; i < word->length; i++) append(text, word->letter[i]);
        long r = random_below(200);
        if (r < 30) append(text, '!' + r);
        append(text, ' ');
    }
}

/* The lowest bit of a value goes into the stream first. */
static void put_bits(struct stream *s, struct buffer *out, long bits, long length) {
    s->pending |= bits << s->count;
    for (s->count += length; s->count >= 8; s->count -= 8) {
        append(out, s->pending & 255);
        s->pending >>= 8;
    }
}

static long get_bit(struct stream *s, const struct buffer *in) {
    if (s->count == 0) {
        s->pending = in->byte[s->position++];
        s->count = 8;
    }
    long bit = s->pending & 1;
    s->pending >>= 1;
    s->count--;
    return bit;
}

static long get_bits(struct stream *s, const struct buffer *in, long length) {
    long bits = 0;
    for (long i = 0; i < length; i++) bits |= get_bit(s, in) << i;
    return bits;
}

static struct node *new_node(long weight, long symbol, struct node *zero, struct node *one) {
    struct node *t = malloc(sizeof *t);
    *t = (struct node){weight, symbol, zero, one};
    return t;
}

static void free_tree(struct node *t) {
    if (!t) return;
    free_tree(t->zero);
    free_tree(t->one);
    free(t);
}

/* The forest is kept in order, with its lightest tree last. */
static void plant(struct forest *f, struct node *t) {
    long i = f->count++;
    for (; i > 0 && f->tree[i - 1]->weight <= t->weight; i--) f->tree[i] = f->tree[i - 1];
    f->tree[i] = t;
}

static struct node *build_tree(const struct buffer *text) {
    long counts[SYMBOLS] = {0};
    struct forest forest = {0};
    for (long i = 0; i < text->length; i++) counts[text->byte[i]]++;
    for (long i = 0; i < SYMBOLS; i++)
        if (counts[i] > 0) plant(&forest, new_node(counts[i], i, NULL, NULL));
    while (forest.count > 1) {
        struct node *zero = forest.tree[--forest.count];
        struct node *one = forest.tree[--forest.count];
        plant(&forest, new_node(zero->weight + one->weight, 0, zero, one));
    }
    return forest.tree[0];
}

/* This writes the shape of the tree to the stream, and notes each leaf's code on the way. */
static void put_tree(struct stream *s, struct buffer *out, const struct node *t, long bits, long depth,
                     struct code *codes) {
    if (!t->zero) {
        put_bits(s, out, 1, 1);
        put_bits(s, out, t->symbol, 8);
        codes[t->symbol] = (struct code){bits, depth};
    } else {
        put_bits(s, out, 0, 1);
        put_tree(s, out, t->zero, bits, depth + 1, codes);
        put_tree(s, out, t->one, bits | 1L << depth, depth + 1, codes);
    }
}

static struct node *get_tree(struct stream *s, const struct buffer *in) {
    if (get_bit(s, in)) return new_node(0, get_bits(s, in, 8), NULL, NULL);
    struct node *zero = get_tree(s, in);
    return new_node(0, 0, zero, get_tree(s, in));
}

static void compress(const struct buffer *text, struct buffer *packed) {
    struct stream s = {0};
    struct code codes[SYMBOLS];
    struct node *root = build_tree(text);
    packed->length = 0;
    put_bits(&s, packed, text->length, 24);
    put_tree(&s, packed, root, 0, 0, codes);
    for (long i = 0; i < text->length; i++) {
        long symbol = text->byte[i];
        put_bits(&s, packed, codes[symbol].bits, codes[symbol].length);
    }
    put_bits(&s, packed, 0, 7);
    free_tree(root);
}

static void expand(const struct buffer *packed, struct buffer *text) {
    struct stream s = {0};
    long length = get_bits(&s, packed, 24);
    struct node *root = get_tree(&s, packed);
    text->length = 0;
    while (text->length < length) {
        const struct node *t = root;
        while (t->zero) t = get_bit(&s, packed) ? t->one : t->zero;
        append(text, t->symbol);
    }
    free_tree(root);
}

static bool same(const struct buffer *a, const struct buffer *b) {
    long i = 0;
    while (i < a->length && i < b->length && a->byte[i] == b->byte[i]) i++;
    return i == a->length && i == b->length;
}

int main(void) {
    static struct buffer text, packed, copy;
    long blocks, length, before = 0, after = 0, intact = 0, checksum = 0;
    if (scanf("%ld %ld %ld", &blocks, &length, &seed) != 3) return 1;
    for (long block = 0; block < blocks; block++) {
        invent_words();
        compose(&text, length);
        compress(&text, &packed);
        expand(&packed, &copy);
        if (same(&text, &copy)) intact++;
        before += text.length;
        after += packed.length;
        for (long i = 0; i < packed.length; i++) checksum = (checksum * 257 + packed.byte[i]) % 1000000007;
    }
    printf("%ld bytes became %ld\n", before, after);
    printf("bits per byte %f\n", 8.0 * after / before);
    printf("intact %ld, checksum %ld\n", intact, checksum);
}
