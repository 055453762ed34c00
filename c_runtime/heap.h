/* NEW, and what a program owes the garbage collector. */
#pragma once
#include "base.h"

/* Each type is allocated from a pool of its own, so objects need no header. */
typedef struct luca_pool {
    size_t size;
    uint64_t references; /* bit n is set if word n is a reference; or LUCA_ANY_WORD */
    char *next, *end;    /* zeroed memory, ready to hand out */
    struct luca_block *span, *partly_free;
    size_t search_from;
    struct luca_pool *next_pool;
} luca_pool;
#define LUCA_ANY_WORD UINT64_MAX
#define LUCA_POOL(type, reference_words) {.size = (sizeof(type) + 7) / 8 * 8, .references = reference_words}

__attribute__((returns_nonnull)) void *luca_refill(luca_pool *pool, luca_site site);
void luca_collect(luca_site site);

LUCA_INLINE void *luca_new(luca_pool *pool, size_t size, luca_site site) {
    char *object = pool->next;
    if (LUCA_RARELY(object == pool->end)) return luca_refill(pool, site);
    if (!object) __builtin_unreachable();
    pool->next = object + (size + 7) / 8 * 8;
    return object;
}

/* The write barrier: notes that a reference was stored at `slot`, which may be in an old object. */
enum { LUCA_CARD_SIZE = 512, LUCA_CARDS = 1 << 21 };
extern bool luca_cards[LUCA_CARDS];
LUCA_INLINE void remember(const void *slot) { luca_cards[(uintptr_t)slot / LUCA_CARD_SIZE % LUCA_CARDS] = true; }
void remember_all(const void *start, size_t size);

/* The collector finds roots by scanning the stack and the registers. These two cost no instruction, but stop
 * the C optimiser from hiding one: KEEP for a reference needed after a collection, PIN for a whole variable. */
#define KEEP(reference) __asm__ volatile("" : : "g"(reference))
#define PIN(variable) __asm__ volatile("" : : "r"(&(variable)) : "memory")

/* The program defines luca_find_roots, which calls luca_scan on all memory that may hold a reference. */
void luca_find_roots(void);
void luca_scan(const void *start, size_t size);
void luca_scan_stack(uintptr_t top);
