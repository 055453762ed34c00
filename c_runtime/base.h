/* Types, attributes and settings. */
#pragma once

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#ifndef __USE_MINGW_ANSI_STDIO /* Windows's own printf and strtod round differently */
#define __USE_MINGW_ANSI_STDIO 1
#endif
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Each REAL operation rounds once: never fuse a multiplication with an addition. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif

/* No REAL operation traps, so gcc may work out both arms of an IF, as vectors need. A step that comes from a table is
 * seldom 1, so a copy of its loop for that case would only add a branch. And the vectors that gcc makes of a record's
 * fields often have to wait for the single stores before them. */
#if !defined(__clang__) && __GNUC__ >= 12
#pragma GCC optimize("no-trapping-math", "no-version-loops-for-strides", "no-tree-slp-vectorize")
#endif

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \
    || defined(__NO_SIGNED_ZEROS__)
#error "-Ofast, -ffast-math, -funsafe-math-optimizations, -ffinite-math-only and their like would change results"
#elif __FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16
#error "-mfpmath=387 would change results"
#endif
_Static_assert(sizeof 1.0 == sizeof(double), "-fsingle-precision-constant would change results");
_Static_assert(sizeof(void *) == 8 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "the target must be 64-bit and little-endian");

#ifndef LUCA_WORD_BITS /* only inline functions depend on it, so one build of the runtime serves both sizes */
#define LUCA_WORD_BITS 64
#endif
#if LUCA_WORD_BITS == 32
typedef int32_t luca_int;
typedef uint32_t luca_unsigned;
typedef float luca_real;
#else
typedef int64_t luca_int;
typedef uint64_t luca_unsigned;
typedef double luca_real;
#endif
#define LUCA_INT_MAX ((luca_int)((luca_unsigned)-1 / 2))
#define LUCA_INT_MIN (-LUCA_INT_MAX - 1)
typedef unsigned char luca_char;
typedef const char *luca_string; /* NULL is the empty string */
/* UTF-8 never has this byte. In a string that was read, it stands before 1 for a zero byte, and before itself. */
#define LUCA_ESCAPE '\xC0'

/* For a debugger the helpers are built with the runtime, and so are stepped over like the rest of it. */
#if defined(LUCA_PROGRAM_ONLY)
#define LUCA_INLINE extern inline __attribute__((gnu_inline))
#elif defined(LUCA_RUNTIME_ONLY)
#define LUCA_INLINE
#else
#define LUCA_INLINE static inline __attribute__((always_inline, unused))
#endif
#define LUCA_KEPT __attribute__((used))
#define LUCA_NOINLINE __attribute__((noinline))
#define LUCA_UNUSED __attribute__((unused))
#define LUCA_FAULT __attribute__((cold, noinline, noreturn))
/* For what runs only as a program starts, or asks for memory. Built small, it takes less time to build. */
#define LUCA_SELDOM __attribute__((cold, noinline))
#define LUCA_RARELY(condition) __builtin_expect((condition), 0)

/* The place that a fault reports. Each function names its own `procedure`. */
typedef struct {
    const char *procedure;
    long line;
} luca_site;
#define AT(line) ((luca_site){procedure, line})
#define AT_IN(inlined_procedure, line) ((luca_site){inlined_procedure, line})

typedef struct {
    const char *source_name; /* NULL when the program came as LVM */
    size_t heap_limit, stack_limit;
    bool gc_stress, gc_stats;
} luca_settings;
extern luca_settings luca_config;

typedef struct {
    long long minor, major, allocated, peak;
    long long (*not_yet_used)(void); /* of the bytes that count as allocated, since pools get them in runs */
} luca_statistics;
extern luca_statistics luca_gc_figures;
