/* Vectors and strings: objects whose size is known only when they are made. */
#pragma once
#include "roots.h"

/* The start of every vector. No INTEGER has this type, so a store to an element cannot seem to change it. */
typedef unsigned long long luca_length;

LUCA_INLINE luca_int length_of(const void *vector) { return (luca_int)(*(const luca_length *)vector); }

/* The pools of one type of vector. */
typedef struct {
    size_t element_size;
    const luca_part *element_layout;
    struct luca_size_class *classes; /* made on first use */
} luca_vector_pools;
#define VECTOR_POOLS(element, its_layout) {.element_size = sizeof(element), .element_layout = its_layout}

__attribute__((returns_nonnull)) void *luca_new_vector(luca_vector_pools *pools, int64_t length,
                                                       const luca_roots *roots, luca_site site);
luca_string luca_read_line(const luca_roots *roots, luca_site site);
int64_t luca_string_to_bits(luca_string text, int bits, luca_site site);

LUCA_INLINE luca_int luca_string_to_int(luca_string text, luca_site site) {
    return (luca_int)luca_string_to_bits(text, LUCA_WORD_BITS, site);
}
