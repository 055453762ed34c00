/* The allocator. It sweeps lazily: a pool is refilled with the next run of unmarked slots in its spans. */
#include "heap.h"
#include "blocks.h"
#include "collector.h"
#include "fault.h"
#include "os.h"

static void open_heap(luca_site site) {
    const size_t bitmap_per_block = BLOCK_SIZE / 64;
    const size_t per_block = BLOCK_SIZE + bitmap_per_block + sizeof(luca_block);
    size_t wanted = (luca_config.heap_limit + BLOCK_SIZE - 1) / BLOCK_SIZE;
    size_t size = (wanted + 1) * per_block;
    char *memory = luca_os_reserve(&size, 2 * per_block, 55);
    if (!memory) luca_fault(site, "Out of memory.");
    memory += -(uintptr_t)memory % BLOCK_SIZE; /* so that a block's cards are adjacent */

    size_t blocks = size / per_block - 1 < wanted ? size / per_block - 1 : wanted;
    luca_heap.base = memory;
    luca_heap.capacity = blocks * BLOCK_SIZE;
    luca_heap.marks = (void *)(memory + luca_heap.capacity);
    luca_heap.blocks = (void *)((char *)luca_heap.marks + blocks * bitmap_per_block);
    luca_os_prefer_large_pages(memory, luca_heap.capacity);
    luca_set_heap_limits(true, 0);
}

/* The fewest blocks that objects of this size fill to seven eighths. */
static size_t span_length(size_t size) {
    size_t length = (size + BLOCK_SIZE - 1) / BLOCK_SIZE;
    while (length * BLOCK_SIZE % size > length * BLOCK_SIZE / 8) length++;
    return length;
}

static luca_block *new_span(luca_pool *pool) {
    size_t length = span_length(pool->size);
    size_t used = luca_heap.used / BLOCK_SIZE;
    while (luca_heap.first_free < used && luca_heap.blocks[luca_heap.first_free].pool) luca_heap.first_free++;
    size_t first = pool->search_from > luca_heap.first_free ? pool->search_from : luca_heap.first_free;
    for (size_t index = first; index < used && index < first + length; index++) {
        if (luca_heap.blocks[index].pool) first = index + 1;
    }
    if ((first + length) * BLOCK_SIZE > luca_heap.capacity) return NULL;
    pool->search_from = first + length;

    luca_block *span = &luca_heap.blocks[first];
    for (size_t index = 0; index < length; index++) {
        span[index] = (luca_block){.pool = pool, .references = pool->references, .span = span};
    }
    span->swept = start_of(span);
    span->end = span->swept + length * BLOCK_SIZE / pool->size * pool->size;
    if ((first + length) * BLOCK_SIZE > luca_heap.used) luca_heap.used = (first + length) * BLOCK_SIZE;
    luca_gc_figures.peak = luca_heap.used;
    return span;
}

static size_t next_marked(size_t offset, size_t end) {
    while (offset < end) {
        uint64_t ahead = luca_heap.marks[offset / BYTES_PER_MARK_WORD] >> (offset / 8 % 64);
        if (ahead) return offset + 8 * (size_t)__builtin_ctzll(ahead); /* a word of marks never covers two spans */
        offset += BYTES_PER_MARK_WORD - offset % BYTES_PER_MARK_WORD;
    }
    return end;
}

/* Gives the pool its next run of free slots, unless the heap is full. */
static bool take_free_run(luca_pool *pool) {
    size_t untouched = luca_heap.used;
    for (luca_block *span = pool->span;;) {
        while (span && span->swept < span->end && is_marked(luca_heap.marks, span->swept)) span->swept += pool->size;
        if (span && span->swept < span->end) break;
        span = pool->partly_free;
        if (span) pool->partly_free = span->next_partly_free;
        if (!span && !(span = new_span(pool))) return false;
        pool->span = span;
    }
    size_t start = pool->span->swept;
    size_t end = luca_config.gc_stress ? start + pool->size : next_marked(start, pool->span->end);
    if (start < untouched) memset(luca_heap.base + start, 0, (end < untouched ? end : untouched) - start);
    pool->span->swept = end;
    pool->next = luca_heap.base + start;
    pool->end = luca_heap.base + end;
    luca_heap.young += end - start;
    luca_gc_figures.allocated += end - start;
    return true;
}

static void collect_if_due(const luca_roots *roots, luca_site site) {
    bool major = luca_heap.old + luca_heap.young >= luca_heap.old_limit;
    if (luca_config.gc_stress) {
        /* Both kinds take turns while the heap is small enough for that to end. */
        major |= luca_heap.old < 64 << 10 && luca_gc_figures.major < luca_gc_figures.minor;
    } else if (luca_heap.young < luca_heap.young_limit) {
        return;
    }
    luca_collect_garbage(major, roots, site);
}

/* The bits of the words that are references, in a small object whose layout starts `offset` bytes into it. */
static uint64_t reference_bits(const luca_part *layout, size_t offset) {
    if (layout == luca_reference) return (uint64_t)1 << offset / 8;
    uint64_t bits = 0;
    for (const luca_part *part = layout; part->count > 0; part++) {
        for (size_t index = 0; index < part->count; index++) {
            bits |= reference_bits(part->layout, offset + part->offset + index * part->stride);
        }
    }
    return bits;
}

static void open_pool(luca_pool *pool) {
    pool->is_open = true;
    pool->next_pool = luca_heap.pools;
    luca_heap.pools = pool;
    if (pool->layout) pool->references = pool->size < 64 * 8 ? reference_bits(pool->layout, 0) : LARGE_OBJECT;
}

LUCA_NOINLINE void *luca_refill(luca_pool *pool, const luca_roots *roots, luca_site site) {
    if (!luca_heap.base) open_heap(site);
    if (!pool->is_open) open_pool(pool);
    collect_if_due(roots, site);
    if (!take_free_run(pool)) {
        luca_collect_garbage(true, roots, site);
        if (!take_free_run(pool)) luca_fault(site, "Out of memory.");
    }
    return luca_take(pool, pool->size);
}

void luca_collect(const luca_roots *roots, luca_site site) {
    if (!luca_heap.base) open_heap(site);
    luca_collect_garbage(true, roots, site);
}
