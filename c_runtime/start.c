/* Reads the settings from the environment, and sees to it that arithmetic is exact. */
#include "start.h"
#include "buffer.h"
#include "fault.h"
#include "os.h"

#include <stdlib.h>

static LUCA_SELDOM size_t size_setting(const char *name, size_t usual) {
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

static LUCA_SELDOM bool flag_setting(const char *name) {
    const char *text = getenv(name);
    return text && *text && strcmp(text, "0") != 0;
}

/* -Ofast links in code that makes the CPU take tiny reals for zero. */
static void keep_tiny_reals(void) {
#if defined(__x86_64__)
    const unsigned usual_mode = 0x1F80;
    __asm__ volatile("ldmxcsr %0" ::"m"(usual_mode));
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, xzr");
#endif
}

/* clang has flags that change results, and that neither a pragma undoes nor a macro reveals. */
static bool is_arithmetic_exact(void) {
    static volatile double given[] = {1 + 0x1p-30, 1 + 0x1p-29, 5, -0.0, __builtin_inf()};
    double near_one = given[0], its_square = given[1], five = given[2], minus_zero = given[3], infinite = given[4];
    volatile double results[] = {near_one * near_one - its_square, five + 0x1p60 - 0x1p60, five / 3, minus_zero + 0};
    double zero = results[3];
    uint64_t zero_bits;
    memcpy(&zero_bits, &zero, sizeof zero_bits);
    bool is_fused = results[0] != 0;
    bool is_reordered = results[1] != 0 || results[2] != 0x1.AAAAAAAAAAAABp0;
    return !is_fused && !is_reordered && zero_bits == 0 && !__builtin_isfinite(infinite) && infinite - infinite != 0;
}

LUCA_SELDOM void luca_start(const char *source_name) {
    const size_t gigabyte = (size_t)1 << 30;
    size_t memory = luca_os_memory();
    luca_config.source_name = source_name;
    luca_config.heap_limit = size_setting("LUCA_HEAP", memory / 2);
    luca_config.stack_limit = size_setting("LUCA_STACK", memory / 4 < gigabyte ? memory / 4 : gigabyte);
    luca_config.gc_stress = flag_setting("LUCA_GC_STRESS");
    luca_config.gc_stats = flag_setting("LUCA_GC_STATS");
    keep_tiny_reals();
    if (!is_arithmetic_exact()) {
        luca_fault((luca_site){0}, "This program was built with a flag that changes results, such as "
                                   "-ffp-contract=fast or -funsafe-math-optimizations.");
    }
    luca_os_start(luca_flush_and_stop);
    luca_output.by_line = luca_os_output_is_terminal();
}
