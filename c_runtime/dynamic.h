/* Vectors and strings: objects whose size is known only when they are made. */
#pragma once
#include "base.h"

/* The start of every vector. No INTEGER has this type, so a store to an element cannot seem to change it. */
typedef unsigned long long luca_length;

LUCA_INLINE bool in_vector(const void *vector, int64_t index) { return vector && (luca_length)index < *(const luca_length *)vector; }

__attribute__((returns_nonnull)) void *luca_new_vector(int64_t length, size_t element_size, bool has_references,
                                                       luca_site site);
luca_string luca_read_line(luca_site site);
int64_t luca_string_to_int(luca_string text, int bits, luca_site site);
