/* How a program tells the collector where its references are. Nothing else keeps an object alive. */
#pragma once
#include "base.h"

/* A layout lists the parts of a value that hold references. NULL is the layout of a value that has none. */
typedef struct luca_part {
    size_t offset, count, stride;
    const struct luca_part *layout; /* of each of the `count` elements */
} luca_part;
extern const luca_part luca_reference[]; /* the layout of a single reference */
#define FIELD(type, field, layout) {offsetof(type, field), 1, sizeof(((type *)0)->field), layout}
#define ELEMENTS(count, type, layout) {0, count, sizeof(type), layout}
#define END_OF_LAYOUT {0, 0, 0, NULL}

/* The references that one call still needs; `count` words follow. A procedure that may collect is passed
 * those of its `callers`. It passes them on, with LIVE if it has any of its own to add. */
typedef struct luca_roots {
    const struct luca_roots *callers;
    size_t count;
} luca_roots;
#define ROOM_FOR_ROOTS(count) struct { luca_roots head; const void *words[count]; } live
/* The array has a block of its own, so that all the lists of a procedure can share one place in its frame. */
#define LIVE(...) (__extension__({                      \
    const void *const entries[] = {__VA_ARGS__};        \
    luca_list_roots(&live.head, live.words, callers, entries, sizeof entries / sizeof *entries); }))
/* An entry for a variable that is an array or record, or that may change during the call. It takes three words. */
#define INSIDE(variable, layout) &luca_variable_follows, &(variable), (layout)
extern const char luca_variable_follows;
/* A procedure with very many references lists them once, and clears each when it is done with it. */
#define ALWAYS_LIVE(count, ...) \
    struct { luca_roots head; const void *words[count]; } always = {{callers, count}, {__VA_ARGS__}}; \
    callers = &always.head

LUCA_INLINE const luca_roots *luca_list_roots(luca_roots *head, const void **words, const luca_roots *callers,
                                              const void *const *entries, size_t count) {
    head->callers = callers;
    head->count = count;
    /* Once the loop is unrolled in full, `entries` needs no room in the frame. No list has more words than this. */
#pragma GCC unroll 96
    for (size_t index = 0; index < count; index++) words[index] = entries[index];
    return head;
}

/* The same as LIVE, with no array. The entries end with `head` again. */
#define LIVE_BY_CALL(...) luca_list_arguments(&live.head, live.words, callers, __VA_ARGS__, &live.head)
const luca_roots *luca_list_arguments(luca_roots *head, const void **words, const luca_roots *callers, ...);

/* Scans the roots that belong to no call: the globals, or all of an interpreter's. */
extern void (*luca_scan_other_roots)(void);
