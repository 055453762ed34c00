/* Keeps count of memory, since a container kills a process that takes too much, where a `ulimit` would refuse. */
#include "regions.h"
#include "os.h"

void (*luca_trim_stack)(void);

/* What was left at the start, less all that has been committed. The system counts only what has been touched. */
static size_t allowance;
/* For buffers, and the system's tables. */
static size_t kept_back;
/* Other processes may draw on the same limit, so after taking this much more, the system is asked again. */
static size_t credit;
enum { SHARES = 8 };

static size_t whole_pages(size_t bytes, size_t page) { return (bytes + page - 1) / page * page; }

static bool can_take(size_t bytes) {
    if (bytes > allowance) return false;
    if (bytes <= credit) return true;
    size_t left = luca_os_allowance();
    if (left < kept_back + bytes) return false;
    credit = bytes + (left - kept_back - bytes) / SHARES;
    return true;
}

size_t luca_safe_share(void) { return credit; }

LUCA_SELDOM bool luca_reserve(luca_region *region, size_t size, size_t least) {
    static bool knows_allowance;
    if (!knows_allowance) {
        knows_allowance = true;
        size_t all = luca_os_allowance();
        kept_back = all / 32 + (all < 16 << 20 ? all / 4 : 4 << 20);
        allowance = all - kept_back;
        credit = allowance / SHARES;
    }
    for (;; size /= 2) {
        region->size = whole_pages(size > least ? size : least, LUCA_PAGE);
        region->start = luca_os_reserve(region->size);
        if (region->start || size <= least) return region->start != NULL;
    }
}

/* Where the memory lies that is between two sizes of a region. */
static char *between(const luca_region *region, size_t smaller, size_t larger) {
    return region->start + (region->grows_down ? region->size - larger : smaller);
}

static LUCA_SELDOM bool commit_up_to(luca_region *region, size_t bytes) {
    size_t more = bytes - region->committed;
    if (bytes > region->size || !can_take(more)) return false;
    if (!luca_os_commit(between(region, region->committed, bytes), more, region->prefers_large_pages)) return false;
    allowance -= more;
    credit -= more;
    region->committed = bytes;
    return true;
}

bool luca_grow(luca_region *region, size_t bytes) {
    if (bytes <= region->committed) return true;
    if (region->prefers_large_pages && commit_up_to(region, whole_pages(bytes, LUCA_LARGE_PAGE))) return true;
    return commit_up_to(region, whole_pages(bytes, LUCA_PAGE));
}

void luca_shrink(luca_region *region, size_t bytes) {
    bytes = whole_pages(bytes, region->prefers_large_pages ? LUCA_LARGE_PAGE : LUCA_PAGE);
    if (bytes >= region->committed) return;
    luca_os_decommit(between(region, bytes, region->committed), region->committed - bytes);
    allowance += region->committed - bytes;
    region->committed = bytes;
}
