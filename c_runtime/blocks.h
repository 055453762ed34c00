/* The heap's layout, shared by the allocator and the collector.
 *
 * The heap is one reserved range, cut into blocks. A span is one or more adjacent blocks that hold objects
 * of a single pool. A bitmap has a mark for each 8 bytes, set where a surviving object starts. */
#pragma once
#include "pool.h"
#include "regions.h"

enum { BLOCK_SIZE = 32 << 10, BYTES_PER_MARK_WORD = 64 * 8, SMALLEST_PAGE = 4 << 10 };

/* In place of a pool's `references`, if its objects have too many words for a bit each. */
#define LARGE_OBJECT UINT64_MAX

typedef struct luca_block {
    luca_pool *pool;         /* NULL when the block is free */
    uint64_t references;     /* the pool's, at hand for marking */
    size_t marked;           /* how many marked objects start in this block */
    struct luca_block *span; /* the span's first block, which alone uses the fields below */
    struct luca_block *next_partly_free;
    size_t swept; /* every slot below this heap offset is marked, or was zeroed since the last collection */
    size_t end;   /* the heap offset after the last slot */
} luca_block;

typedef struct {
    char *base;
    size_t used; /* in bytes; memory past it is zero */
    luca_block *blocks;
    uint64_t *marks;
    luca_pool *pools;
    size_t first_free;         /* no free block has a lower index */
    size_t young, young_limit; /* bytes handed out since the last collection */
    size_t old, old_limit;     /* bytes marked */
    size_t since_major;        /* bytes handed out since the last major collection */
    unsigned minors_to_skip;   /* how many collections are to be major, since a minor one freed too little */
    luca_region object_region, block_region, mark_region;
} luca_heap_state;
extern luca_heap_state luca_heap;

LUCA_INLINE bool is_marked(const uint64_t *marks, size_t offset) {
    return marks[offset / BYTES_PER_MARK_WORD] >> (offset / 8 % 64) & 1;
}

LUCA_INLINE size_t next_marked(size_t offset, size_t end) {
    while (offset < end) {
        uint64_t ahead = luca_heap.marks[offset / BYTES_PER_MARK_WORD] >> (offset / 8 % 64);
        if (ahead) return offset + 8 * (size_t)__builtin_ctzll(ahead); /* a word of marks never covers two spans */
        offset += BYTES_PER_MARK_WORD - offset % BYTES_PER_MARK_WORD;
    }
    return end;
}

LUCA_INLINE size_t start_of(const luca_block *block) { return (size_t)(block - luca_heap.blocks) * BLOCK_SIZE; }

/* Makes the heap end at `used`, if there is the memory for that. */
bool luca_grow_heap(size_t used);
/* After a major collection: returns to the system the memory that will not be needed soon. */
void luca_give_back_memory(bool is_short);
