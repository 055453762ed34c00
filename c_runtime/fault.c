/* Reports faults and ends the process. */
#include "fault.h"
#include "buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void luca_flush(void) {
    const char *failure = luca_try_flush();
    if (failure) luca_fault((luca_site){0}, "Can't write the output: %s.", failure);
}

void luca_exit(int64_t status) {
    luca_flush();
    if (luca_config.gc_stats) {
        luca_statistics gc = luca_gc_figures;
        fprintf(stderr, "GC: %zu collections (%zu minor, %zu major), %zu KB allocated, peak heap %zu KB\n",
                gc.minor + gc.major, gc.minor, gc.major, gc.allocated >> 10, gc.peak >> 10);
    }
    exit((int)(status & 0xFF));
}

void luca_fault(luca_site site, const char *format, ...) {
    luca_try_flush();
    va_list arguments;
    va_start(arguments, format);
    fputs("ERROR: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    if (site.procedure && luca_config.source_name) {
        fprintf(stderr, "  in %s at %s:%ld\n", site.procedure, luca_config.source_name, site.line);
    } else if (site.procedure) {
        fprintf(stderr, "  in %s at line %ld\n", site.procedure, site.line);
    }
    luca_exit(1);
}
