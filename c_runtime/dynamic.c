/* Sizes are rounded up to one of four steps between powers of two, and each step has its pool. */
#include "dynamic.h"
#include "fault.h"
#include "heap.h"
#include "input.h"

#include <stdlib.h>

enum { LARGEST_SIZE_LOG = 44, CLASSES_PER_SHIFT = 8 };

typedef struct luca_size_class {
    luca_pool pool;
    luca_part layout[2];
} luca_size_class;

/* For all that holds no reference. */
static luca_vector_pools plain_pools;

static void *allocate_bytes(luca_vector_pools *pools, size_t size, const luca_roots *roots, luca_site site) {
    if (!pools->classes) pools->classes = calloc(LARGEST_SIZE_LOG * CLASSES_PER_SHIFT, sizeof *pools->classes);
    if (!pools->classes) luca_fault(site, "Out of memory.");

    size_t last_word = (size - 1) / 8;
    size_t shift = last_word < 8 ? 0 : (size_t)(61 - __builtin_clzll(last_word));
    luca_size_class *chosen = &pools->classes[shift * CLASSES_PER_SHIFT + (last_word >> shift)];
    if (!chosen->pool.is_open) {
        chosen->pool.size = ((last_word >> shift) + 1) << shift << 3;
        if (pools->element_layout) {
            /* The room beyond a vector's length stays zero, so the layout may cover it. */
            size_t count = (chosen->pool.size - sizeof(luca_length)) / pools->element_size;
            chosen->layout[0] = (luca_part){sizeof(luca_length), count, pools->element_size, pools->element_layout};
            chosen->pool.layout = chosen->layout;
        }
    }
    return NEW(chosen->pool, chosen->pool.size, roots, site);
}

void *luca_new_vector(luca_vector_pools *pools, int64_t length, const luca_roots *roots, luca_site site) {
    size_t size;
    if (__builtin_mul_overflow(length, pools->element_size, &size) || size >> LARGEST_SIZE_LOG) {
        luca_fault(site, "Out of memory.");
    }
    if (!pools->element_layout) pools = &plain_pools;
    luca_length *vector = allocate_bytes(pools, sizeof *vector + size, roots, site);
    *vector = (luca_length)length;
    return vector;
}

luca_string luca_read_line(const luca_roots *roots, luca_site site) {
    size_t length;
    const char *line = luca_next_line(&length, site);
    size_t escapes = 0;
    for (size_t index = 0; index < length; index++) escapes += line[index] == '\0' || line[index] == LUCA_ESCAPE;
    char *string = allocate_bytes(&plain_pools, length + escapes + 1, roots, site);
    for (char *next = string; length > 0; length--, line++) {
        if (*line == '\0' || *line == LUCA_ESCAPE) *next++ = LUCA_ESCAPE;
        *next++ = *line == '\0' ? 1 : *line;
    }
    return string;
}

int64_t luca_string_to_bits(luca_string text, int bits, luca_site site) {
    if (!text) text = "";
    return luca_parse_int(text, strlen(text), bits, site);
}
