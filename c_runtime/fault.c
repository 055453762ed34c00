/* Reports faults and ends the process. It may run in a signal handler, and so does without <stdio.h>. */
#include "fault.h"
#include "buffer.h"
#include "os.h"

#include <stdarg.h>
#include <stdlib.h>

const char *luca_faulty_input;
bool (*luca_next_caller)(luca_site *call);
void (*luca_after_fault_at_site)(void);

static LUCA_SELDOM void say_number(long long value) {
    char digits[24];
    char *first = digits + sizeof digits;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do *--first = (char)('0' + rest % 10); while (rest /= 10);
    if (value < 0) *--first = '-';
    luca_os_write(LUCA_ERRORS, first, (size_t)(digits + sizeof digits - first));
}

static LUCA_SELDOM void say_list(const char *format, va_list arguments) {
    while (*format) {
        size_t plain = 0;
        while (format[plain] && format[plain] != '%') plain++;
        luca_os_write(LUCA_ERRORS, format, plain);
        format += plain;
        if (format[0] && format[1] == 's') {
            const char *text = va_arg(arguments, const char *);
            luca_os_write(LUCA_ERRORS, text, strlen(text));
            format += strlen("%s");
        } else if (format[0]) {
            say_number(va_arg(arguments, long long));
            format += strlen("%lld");
        }
    }
}

static void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_list(format, arguments);
    va_end(arguments);
}

static void say_statistics(void) {
    luca_statistics gc = luca_gc_figures;
    if (!luca_config.gc_stats) return;
    long long bytes = gc.allocated - (gc.not_yet_used ? gc.not_yet_used() : 0);
    say("GC: %lld collections (%lld minor, %lld major), %lld KB allocated, peak heap %lld KB; %lld bytes of objects\n",
        gc.minor + gc.major, gc.minor, gc.major, (bytes + 1023) >> 10, gc.peak >> 10, bytes);
}

static void say_place(const char *relation, luca_site site) {
    say("\n  %s %s at ", relation, site.procedure);
    if (luca_config.source_name) say("%s:%lld", luca_config.source_name, (long long)site.line);
    else say("line %lld", (long long)site.line);
}

/* Of a long chain of calls, only the two ends are shown. */
static void say_callers(void) {
    enum { AT_EACH_END = 5 };
    luca_site call, outermost[AT_EACH_END];
    for (int shown = 0; shown < AT_EACH_END; shown++) {
        if (!luca_next_caller(&call)) return;
        say_place("called from", call);
    }
    long long rest = 0;
    while (luca_next_caller(&call)) outermost[rest++ % AT_EACH_END] = call;
    long long left_out = rest > AT_EACH_END ? rest - AT_EACH_END : 0;
    if (left_out > 0) say("\n  ... %lld more ...", left_out);
    for (long long index = left_out; index < rest; index++) say_place("called from", outermost[index % AT_EACH_END]);
}

void luca_flush(void) {
    const char *failure = luca_try_flush();
    if (failure) luca_fault((luca_site){0}, "Can't write the output: %s.", failure);
}

void luca_exit(int64_t status) {
    luca_flush();
    say_statistics();
    /* Only eight bits get through, and a failure must not look like a success. */
    int low_bits = (int)(status & 0xFF);
    exit(status != 0 && low_bits == 0 ? 1 : low_bits);
}

void luca_fault(luca_site site, const char *format, ...) {
    luca_try_flush();
    va_list arguments;
    va_start(arguments, format);
    say("ERROR: ");
    say_list(format, arguments);
    va_end(arguments);
    if (site.procedure) say_place("in", site);
    if (site.procedure && luca_next_caller) say_callers();
    if (luca_faulty_input) say("\n  the input has \"%s\"", luca_faulty_input);
    say("\n");
    say_statistics();
    if (site.procedure && luca_after_fault_at_site) luca_after_fault_at_site();
    exit(1);
}
