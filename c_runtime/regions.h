/* The heap and the stack are regions that get their memory as they grow, from one allowance. So under a limit
 * either may have most of it. */
#pragma once
#include "base.h"

typedef struct {
    char *start;
    size_t size;      /* of its addresses */
    size_t committed; /* how many of them have memory: the first, or for a region that grows down the last */
    bool grows_down, prefers_large_pages;
} luca_region;

/* It may get fewer addresses than `size`, but not than `least`. */
bool luca_reserve(luca_region *region, size_t size, size_t least);
/* How much memory may be committed before it is needed. Other processes may want the rest. */
size_t luca_safe_share(void);
/* Makes it have at least this much memory, if that is to be had. */
bool luca_grow(luca_region *region, size_t bytes);
void luca_shrink(luca_region *region, size_t bytes);

/* Gives back the part of the stack that is not in use. */
extern void (*luca_trim_stack)(void);
