/* The marks that layouts and lists of roots are made with. Only their addresses matter. */
#include "roots.h"

#include <stdarg.h>

const luca_part luca_reference[] = {END_OF_LAYOUT};
const char luca_variable_follows = 0;

void (*luca_scan_other_roots)(void);

const luca_roots *luca_list_arguments(luca_roots *head, const void **words, const luca_roots *callers, ...) {
    va_list entries;
    va_start(entries, callers);
    *head = (luca_roots){.callers = callers};
    for (const void *entry; (entry = va_arg(entries, const void *)) != head;) words[head->count++] = entry;
    va_end(entries);
    return head;
}
