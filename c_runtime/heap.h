/* NEW and GC. */
#pragma once
#include "collector.h"
#include "pool.h"

__attribute__((returns_nonnull)) void *luca_refill(luca_pool *pool, const luca_roots *roots, luca_site site);
void luca_collect(const luca_roots *roots, luca_site site);

LUCA_INLINE void *luca_take(luca_pool *pool, size_t size) {
    char *object = pool->next;
    if (!object) __builtin_unreachable();
    pool->next = object + (size + 7) / 8 * 8;
    return object;
}

/* A macro, so that the roots are listed only when the pool is empty. */
#define NEW(pool, size, roots, site) \
    (LUCA_RARELY((pool).next == (pool).end) ? luca_refill(&(pool), roots, site) : luca_take(&(pool), size))
