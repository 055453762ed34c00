/* Makes up repetitive texts, builds the suffix array and the LCP array of each, and uses them to find repeats and
   to count phrases. The input is the number of texts, their length, the number of phrases for each and a seed. */
#include <stdio.h>

enum { MAX_TEXT = 200000, LETTERS = 6, MAX_PHRASE = 16 };

struct text {
    long length;
    char at[MAX_TEXT];
};
struct phrase {
    long length;
    char at[MAX_PHRASE];
};
/* The suffix in place i starts at order[i], and shares common[i] letters with the one before it. */
struct index {
    long order[MAX_TEXT], rank[MAX_TEXT], common[MAX_TEXT];
};

static const char alphabet[] = "aenost";
static long spare[MAX_TEXT], tally[MAX_TEXT], seed;

static long random_below(long limit) {
    seed = seed * 69621 % 2147483647;
    return seed % limit;
}

/* The text is a mixture of fresh letters and passages copied from earlier on. */
static void compose(struct text *t, long length) {
    t->length = 0;
    while (t->length < length) {
        long r = random_below(100);
        if (r == 0 && t->length > 0) {
            long from = random_below(t->length);
            for (long run = random_below(200); run > 0 && t->length < length; run--) t->at[t->length++] = t->at[from++];
        } else {
            t->at[t->length++] = alphabet[r % LETTERS];
        }
    }
}

/* This is a stable counting sort of n positions by their ranks, which are all below classes. */
static void sort_by_rank(long n, long classes, const long *rank, const long *from, long *to) {
    for (long i = 0; i < classes; i++) tally[i] = 0;
    for (long i = 0; i < n; i++) tally[rank[i]]++;
    for (long i = 1; i < classes; i++) tally[i] += tally[i - 1];
    for (long i = n - 1; i >= 0; i--) to[--tally[rank[from[i]]]] = from[i];
}

/* Neighbours keep the same rank only if both of their halves agree. The result is the number of ranks. */
static long rerank(struct index *x, long n, long half) {
    long classes = 1;
    spare[x->order[0]] = 0;
    for (long i = 1; i < n; i++) {
        long a = x->order[i - 1], b = x->order[i];
        if (x->rank[a] != x->rank[b] || a + half >= n || b + half >= n || x->rank[a + half] != x->rank[b + half])
            classes++;
        spare[b] = classes - 1;
    }
    for (long i = 0; i < n; i++) x->rank[i] = spare[i];
    return classes;
}

/* Each round doubles the number of letters by which the suffixes are in order. */
static void sort_suffixes(const struct text *t, struct index *x) {
    long n = t->length, classes = LETTERS, half = 1;
    for (long i = 0; i < n; i++) {
        long k = 0;
        while (alphabet[k] != t->at[i]) k++;
        x->rank[i] = k;
        spare[i] = i;
    }
    sort_by_rank(n, classes, x->rank, spare, x->order);
    do {
        long k = 0;
        for (long i = n - half; i < n; i++) spare[k++] = i;
        for (long i = 0; i < n; i++)
            if (x->order[i] >= half) spare[k++] = x->order[i] - half;
        sort_by_rank(n, classes, x->rank, spare, x->order);
        classes = rerank(x, n, half);
        half *= 2;
    } while (classes != n);
}

/* Going through the text in order, the shared length drops by at most one at each step. */
static void find_common(const struct text *t, struct index *x) {
    long shared = 0;
    for (long i = 0; i < t->length; i++) {
        if (x->rank[i] == 0) {
            shared = 0;
        } else {
            long j = x->order[x->rank[i] - 1];
            while (i + shared < t->length && j + shared < t->length && t->at[i + shared] == t->at[j + shared]) shared++;
        }
        x->common[x->rank[i]] = shared;
        if (shared > 0) shared--;
    }
}

/* The result is zero if the suffix begins with the phrase, and negative if it sorts before it. */
static long compare(const struct text *t, long start, const struct phrase *p) {
    long i = 0;
    while (i < p->length && start + i < t->length && t->at[start + i] == p->at[i]) i++;
    if (i == p->length) return 0;
    return start + i == t->length || t->at[start + i] < p->at[i] ? -1 : 1;
}

/* This finds the first place whose suffix compares with the phrase as at least the given sign. */
static long bound(const struct text *t, const struct index *x, const struct phrase *p, long least) {
    long low = 0, high = t->length;
    while (low < high) {
        long middle = (low + high) / 2;
        if (compare(t, x->order[middle], p) < least) low = middle + 1;
        else high = middle;
    }
    return low;
}

static long count_phrases(const struct text *t, const struct index *x, long phrases) {
    long found = 0;
    for (long n = 1; n <= phrases; n++) {
        struct phrase p;
        p.length = random_below(MAX_PHRASE - 3) + 4;
        long start = random_below(t->length - MAX_PHRASE);
        for (long i = 0; i < p.length; i++) p.at[i] = t->at[start + i];
        if (n % 2 == 0) {
            long i = random_below(p.length);
            p.at[i] = alphabet[random_below(LETTERS)];
        }
        long first = bound(t, x, &p, 0);
        found += bound(t, x, &p, 1) - first;
    }
    return found;
}

static void report(const struct text *t, const struct index *x, long found) {
    long best = 0, distinct = 0;
    for (long i = 0; i < t->length; i++) {
        distinct += t->length - x->order[i] - x->common[i];
        if (x->common[i] > x->common[best]) best = i;
    }
    printf("substrings %ld, matches %ld, longest repeat %ld at %ld\n", distinct, found, x->common[best],
           x->order[best]);
}

int main(void) {
    static struct text text;
    static struct index index;
    long texts, length, phrases;
    if (scanf("%ld %ld %ld %ld", &texts, &length, &phrases, &seed) != 4) return 1;
    for (long n = 0; n < texts; n++) {
        compose(&text, length);
        sort_suffixes(&text, &index);
        find_common(&text, &index);
        report(&text, &index, count_phrases(&text, &index, phrases));
    }
}
