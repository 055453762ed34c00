/* Reads the settings, reports faults and ends the process. */
#include "base.h"
#include "os.h"
#include "output.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

luca_settings luca_config;
luca_statistics luca_gc_figures;

static size_t size_setting(const char *name, size_t usual) {
    const char *text = getenv(name);
    if (!text || !*text) return usual;

    const size_t largest = (size_t)1 << 44;
    const char *rest = text;
    size_t size = 0;
    for (; *rest >= '0' && *rest <= '9'; rest++) {
        if (size < largest) size = size * 10 + (size_t)(*rest - '0');
    }
    static const char units[] = "KkMmGgTt";
    const char *unit = *rest ? strchr(units, *rest) : NULL;
    int shift = unit ? 10 * (1 + (int)(unit - units) / 2) : 0;
    if (unit) rest++;
    if (*rest == 'B' || *rest == 'b') rest++;
    if (*rest || size == 0) {
        luca_fault((luca_site){0}, "%s must be a size such as 64M or 2G, not \"%s\".", name, text);
    }
    return size > largest >> shift ? largest : size << shift;
}

static bool flag_setting(const char *name) {
    const char *text = getenv(name);
    return text && *text && strcmp(text, "0") != 0;
}

void luca_start(const char *source_name) {
    size_t memory = luca_os_memory(), gigabyte = (size_t)1 << 30;
    luca_config.source_name = source_name;
    luca_config.heap_limit = size_setting("LUCA_HEAP", memory / 2);
    luca_config.stack_limit = size_setting("LUCA_STACK", memory / 4 < gigabyte ? memory / 4 : gigabyte);
    luca_config.gc_stress = flag_setting("LUCA_GC_STRESS");
    luca_config.gc_stats = flag_setting("LUCA_GC_STATS");
    luca_os_end_on_closed_pipe();
    luca_open_output();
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
