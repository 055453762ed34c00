/* Each type is allocated from a pool of its own, so objects need no header. */
#pragma once
#include "roots.h"

typedef struct luca_pool {
    char *next, *end; /* zeroed memory, ready to hand out */
    size_t size;
    const luca_part *layout;
    bool is_open;        /* the fields below are set */
    uint64_t references; /* the layout in short: bit n is set if word n is a reference */
    struct luca_block *span, *partly_free;
    size_t search_from;
    struct luca_pool *next_pool;
} luca_pool;
#define POOL(type, its_layout) {.size = (sizeof(type) + 7) / 8 * 8, .layout = its_layout}

/* The write barrier: notes that a reference is stored at `slot`, which may be in an old object. */
enum { LUCA_CARD_SIZE = 512, LUCA_CARDS = 1 << 21 };
extern bool luca_cards[LUCA_CARDS];
LUCA_INLINE void remember(const void *slot) { luca_cards[(uintptr_t)slot / LUCA_CARD_SIZE % LUCA_CARDS] = true; }
void remember_all(const void *start, size_t size);
