/* Reads the settings from the environment. */
#include "start.h"
#include "buffer.h"
#include "fault.h"
#include "os.h"

#include <stdlib.h>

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
    const size_t gigabyte = (size_t)1 << 30;
    size_t memory = luca_os_memory();
    luca_config.source_name = source_name;
    luca_config.heap_limit = size_setting("LUCA_HEAP", memory / 2);
    luca_config.stack_limit = size_setting("LUCA_STACK", memory / 4 < gigabyte ? memory / 4 : gigabyte);
    luca_config.gc_stress = flag_setting("LUCA_GC_STRESS");
    luca_config.gc_stats = flag_setting("LUCA_GC_STATS");
    luca_os_end_on_closed_pipe();
    luca_output.by_line = luca_os_output_is_terminal();
}
