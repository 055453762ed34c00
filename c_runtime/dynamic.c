/* Sizes are rounded up to one of four steps between powers of two, and each step has its pools. */
#include "dynamic.h"
#include "heap.h"
#include "input.h"

enum { LARGEST_SIZE_LOG = 44 };

static void *allocate_bytes(size_t size, bool has_references, luca_site site) {
    static luca_pool pools[LARGEST_SIZE_LOG][8][2];
    size_t last_word = (size - 1) / 8;
    int shift = last_word < 8 ? 0 : 61 - __builtin_clzll(last_word);
    luca_pool *pool = &pools[shift][last_word >> shift][has_references];
    pool->size = ((last_word >> shift) + 1) << shift << 3;
    pool->references = has_references ? LUCA_ANY_WORD : 0;
    return luca_new(pool, pool->size, site);
}

void *luca_new_vector(int64_t length, size_t element_size, bool has_references, luca_site site) {
    size_t size;
    if (__builtin_mul_overflow(length, element_size, &size) || size >> LARGEST_SIZE_LOG) {
        luca_fault(site, "Out of memory.");
    }
    luca_length *vector = allocate_bytes(sizeof *vector + size, has_references, site);
    *vector = (luca_length)length;
    return vector;
}

luca_string luca_read_line(luca_site site) {
    size_t length;
    const char *line = luca_next_line(&length, site);
    return memcpy(allocate_bytes(length + 1, false, site), line, length);
}

int64_t luca_string_to_int(luca_string text, int bits, luca_site site) {
    if (!text) text = "";
    return luca_parse_int(text, strlen(text), bits, site);
}
