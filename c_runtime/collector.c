/* A generational mark-and-sweep collector that never moves an object.
 *
 * Marks are sticky: a marked object is old. A minor collection marks what the roots and the remembered cards
 * reach, and so costs only as much as the young objects that survive. A major one clears the marks first.
 * Roots are conservative: any word that points into a valid object keeps it. */
#include "collector.h"

#include <stdlib.h>

typedef uintptr_t __attribute__((may_alias)) any_word;

bool luca_cards[LUCA_CARDS];

static struct {
    size_t *offsets; /* marked objects whose references are still to be followed */
    size_t count, capacity;
    const uint64_t *valid; /* the marks as the last collection left them */
    size_t root_bytes;
    luca_site site;
} tracing;

void remember_all(const void *start, size_t size) {
    for (size_t offset = 0; offset < size; offset += LUCA_CARD_SIZE) remember((const char *)start + offset);
    remember((const char *)start + size - 1);
}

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

/* Treats each word as a possible address inside an object. A stack has padding that ASan would object to. */
__attribute__((no_sanitize_address)) static void scan_words(const any_word *word, size_t count) {
    for (; count > 0; count--, word++) {
        size_t offset = *word - (uintptr_t)luca_heap.base;
        if (offset >= luca_heap.used || !luca_heap.blocks[offset / BLOCK_SIZE].pool) continue;
        const luca_block *span = luca_heap.blocks[offset / BLOCK_SIZE].span;
        if (offset >= span->end) continue;
        offset -= (offset - start_of(span)) % span->pool->size;
        if (offset >= span->swept && !is_marked(tracing.valid, offset)) continue; /* a dead object's slot */
        if (!mark(luca_heap.marks, luca_heap.blocks, offset)) continue;
        if (tracing.count == tracing.capacity) grow_mark_stack();
        tracing.offsets[tracing.count++] = offset;
    }
}

void luca_scan(const void *start, size_t size) {
    tracing.root_bytes += size;
    scan_words(start, size / sizeof(any_word));
}

static LUCA_NOINLINE void scan_from_here(uintptr_t top) {
    const char *here = __builtin_frame_address(0);
    luca_scan(here, top - (uintptr_t)here);
}

LUCA_NOINLINE void luca_scan_stack(uintptr_t top) {
    __builtin_unwind_init(); /* saves the callers' registers in this frame */
    scan_from_here(top);
    __asm__ volatile("" : : : "memory"); /* and this keeps the frame until the scan is over */
}

static void follow_references(void) {
    char *base = luca_heap.base;
    uint64_t *marks = luca_heap.marks;
    luca_block *blocks = luca_heap.blocks;
    size_t used = luca_heap.used, count = tracing.count;
    while (count > 0) {
        size_t offset = tracing.offsets[--count];
        const any_word *words = (const void *)(base + offset);
        uint64_t references = blocks[offset / BLOCK_SIZE].references;
        if (LUCA_RARELY(references == LUCA_ANY_WORD)) {
            tracing.count = count;
            scan_words(words, blocks[offset / BLOCK_SIZE].pool->size / sizeof *words);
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
    size_t size = span->pool->size, card_end = card + LUCA_CARD_SIZE;
    for (size_t object = card - (card - start_of(span)) % size; object < card_end && object < span->end; object += size) {
        if (!is_marked(luca_heap.marks, object)) continue;
        size_t from = object > card ? object : card, to = object + size < card_end ? object + size : card_end;
        scan_words((const void *)(luca_heap.base + from), (to - from) / sizeof(any_word));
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
    size_t bitmap_size = luca_heap.used / 64;
    tracing.valid = memcpy(luca_heap.earlier_marks, luca_heap.marks, bitmap_size);
    memset(luca_heap.marks, 0, bitmap_size);
    for (luca_block *block = luca_heap.blocks; start_of(block) < luca_heap.used; block++) block->marked = 0;
}

/* Frees the spans with no survivor, and hands those with room back to their pools. */
static void sort_spans(bool major) {
    for (luca_pool *pool = luca_heap.pools; pool; pool = pool->next_pool == pool ? NULL : pool->next_pool) {
        *pool = (luca_pool){.size = pool->size, .references = pool->references, .next_pool = pool->next_pool};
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

        size_t live = marked * block->pool->size, room = block->end - start_of(block) - live;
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

/* The heap peaks near 2.5 times the live data plus 10 MB. The young space grows with the work that each
 * collection must do, so that collecting stays a constant share of allocating. */
void luca_set_heap_limits(bool after_major, size_t root_bytes) {
    const size_t least = 3 << 20;
    size_t share = luca_heap.old / 8 + root_bytes / 2;
    luca_heap.young_limit = share > least ? share : least;
    if (after_major) luca_heap.old_limit = 2 * luca_heap.old + luca_heap.young_limit + least;
}

void luca_collect_garbage(bool major, luca_site site) {
    tracing.site = site;
    tracing.root_bytes = 0;
    tracing.valid = luca_heap.marks;
    if (major) {
        luca_gc_figures.major++;
        clear_marks();
    } else {
        luca_gc_figures.minor++;
        scan_remembered_cards();
    }
    luca_find_roots();
    follow_references();
    sort_spans(major);
    luca_set_heap_limits(major, tracing.root_bytes);
}
