/* The allocator. It sweeps lazily: a pool is refilled with the next run of unmarked slots in its spans. */
#include "heap.h"
#include "blocks.h"
#include "collector.h"
#include "fault.h"

static long long left_in_pools(void) {
    long long bytes = 0;
    for (const luca_pool *pool = luca_heap.pools; pool; pool = pool->next_pool) bytes += pool->end - pool->next;
    return bytes;
}

/* Objects never move, so a few survivors can hold on to many blocks. LUCA_HEAP therefore limits the objects, and
 * the heap has addresses for many times as much. */
static void open_heap(luca_site site) {
    const size_t ample = (size_t)32 << 30;
    size_t size = 2 * luca_config.heap_limit > ample ? 2 * luca_config.heap_limit : ample;
    luca_heap.object_region.prefers_large_pages = true;
    bool has_room = luca_reserve(&luca_heap.object_region, size, 4 << 20);
    size_t blocks = luca_heap.object_region.size / BLOCK_SIZE;
    size_t table = blocks * sizeof(luca_block);
    size_t bitmap = blocks * BLOCK_SIZE / 64;
    if (!has_room || !luca_reserve(&luca_heap.block_region, table, table)
        || !luca_reserve(&luca_heap.mark_region, bitmap, bitmap)) {
        luca_fault(site, "Out of memory.");
    }
    luca_heap.base = luca_heap.object_region.start;
    luca_heap.blocks = (void *)luca_heap.block_region.start;
    luca_heap.marks = (void *)luca_heap.mark_region.start;
    luca_gc_figures.not_yet_used = left_in_pools;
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
    if (!luca_grow_heap((first + length) * BLOCK_SIZE)) return NULL;
    pool->search_from = first + length;

    luca_block *span = &luca_heap.blocks[first];
    for (size_t index = 0; index < length; index++) {
        span[index] = (luca_block){.pool = pool, .references = pool->references, .span = span};
    }
    span->swept = start_of(span);
    span->end = span->swept + length * BLOCK_SIZE / pool->size * pool->size;
    return span;
}

/* Gives the pool its next run of free slots, unless the heap is full. */
static bool take_free_run(luca_pool *pool) {
    if (luca_heap.old + luca_heap.young + pool->size > luca_config.heap_limit) return false;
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
    luca_gc_figures.allocated += (long long)(end - start);
    return true;
}

static void collect_if_due(const luca_roots *roots, luca_site site) {
    /* Old objects that have died are found now and then, even if nothing more grows old. */
    bool is_overdue = luca_heap.since_major > 16 * luca_heap.old_limit;
    bool major = luca_heap.old + luca_heap.young >= luca_heap.old_limit || luca_heap.minors_to_skip > 0 || is_overdue;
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

static void take_last_memory(luca_pool *pool, luca_site site) {
    luca_trim_stack();
    luca_give_back_memory(true);
    if (!take_free_run(pool)) luca_fault(site, "Out of memory.");
}

LUCA_NOINLINE void *luca_refill(luca_pool *pool, const luca_roots *roots, luca_site site) {
    if (!luca_heap.base) open_heap(site);
    if (!pool->is_open) open_pool(pool);
    collect_if_due(roots, site);
    if (!take_free_run(pool)) {
        luca_collect_garbage(true, roots, site);
        if (!take_free_run(pool)) take_last_memory(pool, site);
    }
    return luca_take(pool, pool->size);
}

void luca_collect(const luca_roots *roots, luca_site site) {
    if (!luca_heap.base) open_heap(site);
    luca_collect_garbage(true, roots, site);
}
