/* A generational mark-and-sweep collector that never moves an object.
 *
 * Marks are sticky: a marked object is old. A minor collection marks what the roots and the remembered cards
 * reach, and so costs only as much as the young objects that survive. A major one clears the marks first.
 * It is exact: it reads only the words that the roots and the layouts say are references. */
#include "collector.h"
#include "blocks.h"
#include "fault.h"

#include <stdlib.h>

typedef __attribute__((may_alias)) uintptr_t any_reference;

static struct {
    size_t *offsets; /* marked objects whose references are still to be followed */
    size_t count, capacity;
    size_t references_read; /* a measure of the work done */
    luca_site site;
} tracing;

static LUCA_NOINLINE void grow_mark_stack(void) {
    tracing.capacity = tracing.capacity ? 2 * tracing.capacity : 1024;
    tracing.offsets = realloc(tracing.offsets, tracing.capacity * sizeof *tracing.offsets);
    if (!tracing.offsets) luca_fault(tracing.site, "Out of memory.");
}

/* Marks an object, and tells whether its references have yet to be followed. */
LUCA_INLINE bool mark(uint64_t *marks, luca_block *blocks, size_t offset) {
    if (is_marked(marks, offset)) return false;
    marks[offset / BYTES_PER_MARK_WORD] |= (uint64_t)1 << (offset / 8 % 64);
    blocks[offset / BLOCK_SIZE].marked++;
    return blocks[offset / BLOCK_SIZE].references != 0;
}

/* Marks the object that an address lies in. NULL, a string constant or a variable's address lies in none. */
static void keep(uintptr_t address) {
    tracing.references_read++;
    size_t offset = address - (uintptr_t)luca_heap.base;
    if (offset >= luca_heap.used) return;
    const luca_block *span = luca_heap.blocks[offset / BLOCK_SIZE].span;
    offset -= (offset - start_of(span)) % span->pool->size;
    if (!mark(luca_heap.marks, luca_heap.blocks, offset)) return;
    if (tracing.count == tracing.capacity) grow_mark_stack();
    tracing.offsets[tracing.count++] = offset;
}

/* Keeps what the value at `start` refers to, as far as its references lie between `from` and `to`. */
static void scan_between(uintptr_t start, const luca_part *layout, uintptr_t from, uintptr_t to) {
    if (layout == luca_reference) {
        keep(*(const any_reference *)start);
        return;
    }
    for (const luca_part *part = layout; part->count > 0; part++) {
        uintptr_t first = start + part->offset;
        size_t index = from > first ? (from - first) / part->stride : 0;
        for (; index < part->count && first + index * part->stride < to; index++) {
            scan_between(first + index * part->stride, part->layout, from, to);
        }
    }
}

void luca_scan(const void *variable, const luca_part *layout) {
    scan_between((uintptr_t)variable, layout, 0, UINTPTR_MAX);
}

static void scan_roots(const luca_roots *innermost) {
    for (const luca_roots *roots = innermost; roots; roots = roots->callers) {
        const void *const *words = (const void *)(roots + 1);
        for (size_t index = 0; index < roots->count; index++) {
            if (words[index] == &luca_variable_follows) {
                luca_scan(words[index + 1], words[index + 2]);
                index += 2;
            } else {
                keep((uintptr_t)words[index]);
            }
        }
    }
    if (luca_scan_other_roots) luca_scan_other_roots();
}

static void follow_references(void) {
    char *base = luca_heap.base;
    uint64_t *marks = luca_heap.marks;
    luca_block *blocks = luca_heap.blocks;
    size_t used = luca_heap.used;
    size_t count = tracing.count;
    while (count > 0) {
        size_t offset = tracing.offsets[--count];
        const any_reference *words = (const void *)(base + offset);
        uint64_t references = blocks[offset / BLOCK_SIZE].references;
        if (LUCA_RARELY(references == LARGE_OBJECT)) {
            tracing.count = count;
            luca_scan(words, blocks[offset / BLOCK_SIZE].pool->layout);
            count = tracing.count;
            continue;
        }
        if (LUCA_RARELY(tracing.capacity - count < 64)) grow_mark_stack();
        do { /* last field first, so that the first is visited first, as it was most likely allocated */
            int last = 63 - __builtin_clzll(references);
            references ^= (uint64_t)1 << last;
            size_t child = words[last] - (uintptr_t)base;
            if (child < used && mark(marks, blocks, child)) tracing.offsets[count++] = child;
        } while (references);
    }
    tracing.count = 0;
}

static bool *cards_of(const luca_block *block, size_t within) {
    return &luca_cards[((uintptr_t)luca_heap.base + start_of(block) + within) / LUCA_CARD_SIZE % LUCA_CARDS];
}

/* Scans the parts of old objects that lie on one card. */
static void scan_card(const luca_block *span, size_t card) {
    uintptr_t base = (uintptr_t)luca_heap.base;
    size_t size = span->pool->size;
    size_t card_end = card + LUCA_CARD_SIZE;
    size_t first = card - (card - start_of(span)) % size;
    for (size_t object = first; object < card_end && object < span->end; object += size) {
        if (!is_marked(luca_heap.marks, object)) continue;
        scan_between(base + object, span->pool->layout, base + card, base + card_end);
    }
}

static bool has_marks(const luca_block *span) {
    for (const luca_block *block = span; start_of(block) < span->end; block++) {
        if (block->marked) return true;
    }
    return false;
}

static void scan_remembered_cards(void) {
    bool span_has_marks = false;
    for (const luca_block *block = luca_heap.blocks; start_of(block) < luca_heap.used; block++) {
        if (!block->references) continue;
        if (block == block->span) span_has_marks = has_marks(block);
        if (!span_has_marks || !memchr(cards_of(block, 0), true, BLOCK_SIZE / LUCA_CARD_SIZE)) continue;
        for (size_t within = 0; within < BLOCK_SIZE; within += LUCA_CARD_SIZE) {
            if (*cards_of(block, within)) scan_card(block->span, start_of(block) + within);
        }
    }
}

static void clear_marks(void) {
    if (luca_heap.used > 0) memset(luca_heap.marks, 0, luca_heap.used / 64);
    for (luca_block *block = luca_heap.blocks; start_of(block) < luca_heap.used; block++) block->marked = 0;
}

/* Frees the spans with no survivor, and hands those with room back to their pools. */
static void sort_spans(bool major) {
    for (luca_pool *pool = luca_heap.pools; pool; pool = pool->next_pool) {
        luca_gc_figures.allocated -= pool->end - pool->next;
        pool->next = pool->end = NULL;
        pool->span = pool->partly_free = NULL;
        pool->search_from = 0;
    }
    luca_heap.old = luca_heap.young = luca_heap.first_free = 0;
    size_t marked = 0, length = 0;
    for (size_t index = luca_heap.used / BLOCK_SIZE; index-- > 0;) {
        luca_block *block = &luca_heap.blocks[index];
        if (!block->pool) continue;
        if (block->references) memset(cards_of(block, 0), false, BLOCK_SIZE / LUCA_CARD_SIZE);
        marked += block->marked;
        length++;
        if (block != block->span) continue;

        size_t live = marked * block->pool->size;
        size_t room = block->end - start_of(block) - live;
        luca_heap.old += live;
        block->swept = start_of(block);
        if (live == 0) {
            memset(block, 0, length * sizeof *block);
        } else if (room > (major ? 0 : live / 8)) { /* a nearly full span is not worth sweeping every time */
            block->next_partly_free = block->pool->partly_free;
            block->pool->partly_free = block;
        }
        marked = length = 0;
    }
}

/* In a search tree whose keys come and go, the survivors soon lie scattered over the whole young space. If they would
 * fit in a cache, it pays to keep that space small. */
static bool old_objects_are_relinked = true; /* as the last minor collection found */
static size_t live_bytes;                    /* as the last major one found */

/* The heap peaks near 2.5 times the live data plus 10 MB. The young space grows with the work that each
 * collection must do, so that collecting stays a constant share of allocating. */
void luca_set_heap_limits(bool was_major, size_t root_count) {
    if (was_major) live_bytes = luca_heap.old;
    const size_t least = old_objects_are_relinked && live_bytes < 2 << 20 ? 128 << 10 : 3 << 20;
    size_t share = luca_heap.old / 8 + 16 * root_count;
    luca_heap.young_limit = share > least ? share : least;
    /* A pool takes up to a block at a time, and may use only one slot of that before the next collection. */
    for (const luca_pool *pool = luca_heap.pools; pool; pool = pool->next_pool) luca_heap.young_limit += 2 * BLOCK_SIZE;
    if (was_major) luca_heap.old_limit = 2 * luca_heap.old + luca_heap.young_limit + least;
    if (luca_heap.minors_to_skip > 0) luca_heap.young_limit += luca_heap.old + 3 * least;
}

/* If most young objects survive, as in a queue or while a large structure grows, a minor collection marks much and
 * frees little. The next few collections are then major ones, and far apart. */
static void judge_minor(size_t young, size_t survivors) {
    static unsigned patience = 1;
    const unsigned most_skipped = 32;
    if (survivors > young / 4 * 3 && !luca_config.gc_stress) {
        luca_heap.minors_to_skip = patience;
        if (patience < most_skipped) patience *= 2;
    } else {
        patience = 1;
    }
}

void luca_collect_garbage(bool major, const luca_roots *roots, luca_site site) {
    size_t young = luca_heap.young;
    size_t old = luca_heap.old;
    tracing.site = site;
    luca_heap.since_major = major ? 0 : luca_heap.since_major + young;
    if (major) {
        luca_gc_figures.major++;
        if (luca_heap.minors_to_skip > 0) luca_heap.minors_to_skip--;
        clear_marks();
    } else {
        luca_gc_figures.minor++;
        tracing.references_read = 0;
        scan_remembered_cards();
        old_objects_are_relinked = tracing.references_read >= old / 64;
    }
    tracing.references_read = 0;
    scan_roots(roots);
    size_t root_count = tracing.references_read;
    follow_references();
    sort_spans(major);
    if (!major) judge_minor(young, luca_heap.old - old);
    luca_set_heap_limits(major, root_count);
    if (major) luca_give_back_memory(false);
}
