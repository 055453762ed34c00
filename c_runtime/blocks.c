/* The one heap, and its memory. */
#include "blocks.h"
#include "os.h"

luca_heap_state luca_heap;

static size_t block_bytes(size_t used) { return used / BLOCK_SIZE * sizeof(luca_block); }
static size_t mark_bytes(size_t used) { return used / BYTES_PER_MARK_WORD * sizeof(uint64_t); }

bool luca_grow_heap(size_t used) {
    if (used <= luca_heap.used) return true;
    if (!luca_grow(&luca_heap.block_region, block_bytes(used)) || !luca_grow(&luca_heap.mark_region, mark_bytes(used))
        || !luca_grow(&luca_heap.object_region, used)) {
        return false;
    }
    luca_heap.used = used;
    if ((long long)used > luca_gc_figures.peak) luca_gc_figures.peak = (long long)used;
    return true;
}

static void shrink_heap(size_t used) {
    luca_shrink(&luca_heap.object_region, used);
    /* What is left of the last large page is not zero, and so stays in the heap. */
    if (luca_heap.object_region.committed < luca_heap.used) luca_heap.used = luca_heap.object_region.committed;
    luca_shrink(&luca_heap.mark_region, mark_bytes(luca_heap.used));
}

/* Discards the pages from `start` to `end` that hold no survivor of a span. */
static void discard_between_survivors(size_t start, size_t end, size_t object_size) {
    while (start < end) {
        size_t survivor = next_marked(start, end);
        if (survivor - start >= SMALLEST_PAGE) luca_os_discard(luca_heap.base + start, survivor - start);
        start = survivor + object_size;
    }
}

void luca_give_back_memory(bool is_short) {
    const size_t not_worth_it = 16 << 20;
    size_t needed = is_short ? 0 : luca_heap.old_limit;
    if (!is_short && luca_heap.used < 2 * needed + not_worth_it) return;

    size_t end = luca_heap.used;
    while (end > needed && !luca_heap.blocks[end / BLOCK_SIZE - 1].pool) end -= BLOCK_SIZE;
    shrink_heap(end);
    /* The lowest blocks are the first to be used again. */
    size_t free_from = needed / BLOCK_SIZE * BLOCK_SIZE;
    for (size_t offset = free_from; offset < luca_heap.used; offset += BLOCK_SIZE) {
        const luca_block *block = &luca_heap.blocks[offset / BLOCK_SIZE];
        if (!block->pool) continue;
        if (free_from < offset) luca_os_discard(luca_heap.base + free_from, offset - free_from);
        free_from = offset + BLOCK_SIZE;
        if (block == block->span) discard_between_survivors(offset, block->end, block->pool->size);
    }
    if (free_from < luca_heap.used) luca_os_discard(luca_heap.base + free_from, luca_heap.used - free_from);
}
