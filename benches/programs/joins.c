/* Answers queries on a shop's tables by hash joins: it matches customers to orders and orders to their lines, and
   totals the takings by town and product. The input is the numbers of customers, orders and queries, and a seed. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_CUSTOMERS = 20000, MAX_ORDERS = 100000, MAX_LINES = 5 * MAX_ORDERS };
enum { TOWNS = 40, SEGMENTS = 4, PRODUCTS = 500, DAYS = 365, CODE_LENGTH = 8, BUCKETS = 16381, SLOTS = 32749 };

struct customer {
    char code[CODE_LENGTH];
    long town, segment;
};
struct order {
    long number;
    char customer[CODE_LENGTH];
    long day;
};
struct line {
    long order, product, quantity, price;
};
struct shop {
    long customers, orders, lines;
    struct customer customer[MAX_CUSTOMERS];
    struct order order[MAX_ORDERS];
    struct line line[MAX_LINES];
};
struct query {
    long segment, first_day, last_day;
};
/* The joins use chained tables, in which a key may appear more than once. */
struct entry {
    long key, value;
    struct entry *next;
};
/* The totals use open addressing, and a group with no lines is a free slot. */
struct group {
    long town, product, lines, takings;
};

static const char digits[] = "0123456789";
static long seed;

static long random_below(long limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static void make_code(long customer, char *code) {
    long n = customer * 7654321 + 1234567;
    for (long i = 0; i < CODE_LENGTH; i++, n /= 10) code[i] = digits[n % 10];
}

static long hash_code(const char *code) {
    long hash = 0;
    for (long i = 0; i < CODE_LENGTH; i++) {
        long d = 0;
        while (digits[d] != code[i]) d++;
        hash = (hash * 31 + d) % 1000003;
    }
    return hash;
}

static bool same_code(const char *a, const char *b) {
    long i = 0;
    while (i < CODE_LENGTH && a[i] == b[i]) i++;
    return i == CODE_LENGTH;
}

static void add_line(struct shop *s, long order) {
    struct line *l = &s->line[s->lines++];
    l->order = order;
    l->product = random_below(PRODUCTS);
    l->quantity = random_below(9) + 1;
    l->price = 100 + 3 * l->product + random_below(50);
}

static void stock(struct shop *s) {
    for (long i = 0; i < s->customers; i++) {
        struct customer *c = &s->customer[i];
        make_code(i, c->code);
        c->town = random_below(TOWNS);
        c->segment = random_below(SEGMENTS);
    }
    long number = 100000;
    for (long i = 0; i < s->orders; i++) {
        struct order *o = &s->order[i];
        number += random_below(20) + 1;
        o->number = number;
        make_code(random_below(s->customers), o->customer);
        o->day = random_below(DAYS);
        for (long j = random_below(5); j >= 0; j--) add_line(s, number);
    }
}

static void clear(struct entry **table) {
    for (long i = 0; i < BUCKETS; i++) {
        for (struct entry *e = table[i], *next; e; e = next) {
            next = e->next;
            free(e);
        }
        table[i] = NULL;
    }
}

static void insert(struct entry **table, long key, long value) {
    struct entry *e = malloc(sizeof *e);
    *e = (struct entry){key, value, table[key % BUCKETS]};
    table[key % BUCKETS] = e;
}

static void accumulate(struct group *g, long town, long product, long amount) {
    long i = (town * 7919 + product * 104729) % SLOTS;
    while (g[i].lines > 0 && (g[i].town != town || g[i].product != product)) i = (i + 1) % SLOTS;
    g[i].town = town;
    g[i].product = product;
    g[i].lines++;
    g[i].takings += amount;
}

/* This maps the hash of each wanted customer's code to that customer's row. */
static void select_customers(const struct shop *s, struct query q, struct entry **rows) {
    for (long i = 0; i < s->customers; i++)
        if (s->customer[i].segment == q.segment) insert(rows, hash_code(s->customer[i].code), i);
}

/* This maps the number of each wanted order to its customer's town. */
static void join_orders(const struct shop *s, struct query q, struct entry **rows, struct entry **towns) {
    for (long i = 0; i < s->orders; i++) {
        const struct order *o = &s->order[i];
        if (o->day < q.first_day || o->day > q.last_day) continue;
        long hash = hash_code(o->customer);
        for (const struct entry *e = rows[hash % BUCKETS]; e; e = e->next)
            if (e->key == hash && same_code(s->customer[e->value].code, o->customer))
                insert(towns, o->number, s->customer[e->value].town);
    }
}

static void join_lines(const struct shop *s, struct entry **towns, struct group *g) {
    for (long i = 0; i < s->lines; i++) {
        const struct line *l = &s->line[i];
        for (const struct entry *e = towns[l->order % BUCKETS]; e; e = e->next)
            if (e->key == l->order) accumulate(g, e->value, l->product, l->quantity * l->price);
    }
}

static void report(const struct group *g) {
    long best = 0, groups = 0, lines = 0, takings = 0;
    for (long i = 0; i < SLOTS; i++) {
        if (g[i].lines == 0) continue;
        groups++;
        lines += g[i].lines;
        takings += g[i].takings;
        if (g[i].takings > g[best].takings) best = i;
    }
    printf("%ld lines in %ld groups took %ld, most for product %ld in town %ld\n", lines, groups, takings,
           g[best].product, g[best].town);
}

int main(void) {
    static struct shop shop;
    static struct entry *rows[BUCKETS], *towns[BUCKETS];
    static struct group groups[SLOTS];
    long queries;
    if (scanf("%ld %ld %ld %ld", &shop.customers, &shop.orders, &queries, &seed) != 4) return 1;
    stock(&shop);
    for (long n = 0; n < queries; n++) {
        struct query query;
        query.segment = random_below(SEGMENTS);
        query.first_day = random_below(DAYS / 2);
        query.last_day = query.first_day + 30 + random_below(DAYS / 2 - 30);
        for (long i = 0; i < SLOTS; i++) groups[i].lines = groups[i].takings = 0;
        select_customers(&shop, query, rows);
        join_orders(&shop, query, rows, towns);
        join_lines(&shop, towns, groups);
        report(groups);
        clear(rows);
        clear(towns);
    }
}
