/* Arithmetic that wraps, and the checks that stand before anything that could go wrong. */
#pragma once
#include "fault.h"

LUCA_FAULT void luca_range_fault(int64_t index, int64_t low, int64_t high, luca_site site);

LUCA_INLINE luca_int iadd(luca_int a, luca_int b) { return (luca_int)((luca_unsigned)a + (luca_unsigned)b); }
LUCA_INLINE luca_int isub(luca_int a, luca_int b) { return (luca_int)((luca_unsigned)a - (luca_unsigned)b); }
LUCA_INLINE luca_int imul(luca_int a, luca_int b) { return (luca_int)((luca_unsigned)a * (luca_unsigned)b); }
LUCA_INLINE luca_int ineg(luca_int a) { return isub(0, a); }
LUCA_INLINE luca_int idiv(luca_int a, luca_int b) { return LUCA_RARELY(b == -1) ? ineg(a) : a / b; }
LUCA_INLINE luca_int imod(luca_int a, luca_int b) { return LUCA_RARELY(b == -1) ? 0 : a % b; }

/* The same as `holds ? first : second`, but with a mask, which the C compiler will not turn into a branch. */
LUCA_INLINE luca_int either(bool holds, luca_int first, luca_int second) {
    return second ^ ((first ^ second) & -(luca_int)holds);
}

/* A plain cast will not do: gcc turns `0.0 - (double)n` into `-(double)n`, which is -0.0 if n is 0. */
LUCA_INLINE luca_real to_real(luca_int value) { return (luca_real)value; }

/* Clears a local array or record. gcc would clear a small one with an instruction that is slow to start. */
#define ZERO(variable) luca_zero(&(variable), sizeof(variable))
LUCA_INLINE void luca_zero(void *start, size_t size) {
    enum { PIECE = 64, MOST_IN_PIECES = 16 * PIECE };
    size_t in_pieces = size <= MOST_IN_PIECES ? size / PIECE * PIECE : 0;
#pragma GCC unroll 16
    for (size_t done = 0; done < in_pieces; done += PIECE) memset((char *)start + done, 0, PIECE);
    memset((char *)start + in_pieces, 0, size - in_pieces);
}

/* A variable that is kept between calls is zero, but for its bytes from `start` up to `end`. */
typedef struct {
    ptrdiff_t start, end;
} luca_touched;
#define TOUCH(variable, touched, part) luca_touch(&(touched), (char *)&(part) - (char *)&(variable), sizeof(part))
LUCA_INLINE void luca_touch(luca_touched *touched, ptrdiff_t start, ptrdiff_t size) {
    touched->start = start < touched->start ? start : touched->start;
    touched->end = start + size > touched->end ? start + size : touched->end;
}
#define ZERO_TOUCHED(variable, touched) luca_zero_touched((char *)&(variable), &(touched))
LUCA_INLINE void luca_zero_touched(char *variable, luca_touched *touched) {
    if (touched->end > touched->start) memset(variable + touched->start, 0, (size_t)(touched->end - touched->start));
    *touched = (luca_touched){.start = PTRDIFF_MAX, .end = 0};
}

/* The clauses of a `for` loop that still ends, and does not wrap, if `last` is the largest or least INTEGER.
 * `last` may read the counter, so a comma keeps each store apart from the test. */
#define COUNT_UP(counter, first, last, step)                      \
    bool more = ((counter) = (first), (counter) <= (last)); more; \
    more = (counter) <= LUCA_INT_MAX - (step) && ((counter) += (step), (counter) <= (last))
#define COUNT_DOWN(counter, first, last, step)                    \
    bool more = ((counter) = (first), (counter) >= (last)); more; \
    more = (counter) >= LUCA_INT_MIN - (step) && ((counter) += (step), (counter) >= (last))

/* The same number, which the C compiler can neither know nor match with another. A dispatch on it stays an indirect
 * jump of its own. */
#define HIDDEN(number) \
    __extension__({ size_t hidden = (number); __asm__ volatile("" : "+r"(hidden) : "i"(__COUNTER__)); hidden; })

/* Stands before a small, hot loop that counts. clang unrolls such a loop unasked. */
#ifdef __clang__
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 4")
#endif

/* An older compiler may not know all the warnings below. */
#pragma GCC diagnostic ignored "-Wpragmas"
/* A test that cannot fail is the program's own affair. */
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
/* Nor is it a mistake to divide by 0, or to index outside an array, after a check that stops the run first. */
#pragma GCC diagnostic ignored "-Wdiv-by-zero"
#pragma GCC diagnostic ignored "-Warray-bounds"
/* The same goes for a store of a constant that a narrow element or field could not hold. */
#pragma GCC diagnostic ignored "-Woverflow"
#ifdef __clang__
#pragma clang diagnostic ignored "-Wconstant-conversion"
#pragma clang diagnostic ignored "-Wtautological-overlap-compare"
/* A WHILE may step its counter twice, and only the last step goes in the heading of its `for`. */
#pragma clang diagnostic ignored "-Wfor-loop-analysis"
#else
#pragma GCC diagnostic ignored "-Wbool-compare"
/* gcc also warns of paths that no run takes: it does not know where a dispatch leads, or what luca2c has proved. */
#pragma GCC diagnostic ignored "-Waggressive-loop-optimizations"
#pragma GCC diagnostic ignored "-Wnonnull"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
/* An array may be copied to itself. gcc can turn that `memmove` into a `memcpy`, and then warn of its own work. */
#pragma GCC diagnostic ignored "-Wrestrict"
#if __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Wdangling-pointer"
#endif
#endif

/* C lets a compiler assume that a loop without effects ends. clang does, so it is given one that costs nothing. */
#ifdef __clang__
#define LUCA_EFFECT __asm__ volatile("")
#else
#define LUCA_EFFECT (void)0
#endif
#define MAY_LOOP_FOREVER() LUCA_EFFECT

LUCA_INLINE bool same_address(const void *a, const void *b) { return a == b; }

/* The number of elements in an array type. */
#define LENGTH(array) ((int64_t)(sizeof(array) / sizeof(**(array *)0)))

/* A check faults or gives `true`, so it can also stand in a condition. */
LUCA_INLINE bool check_index(int64_t index, int64_t count, luca_site site) {
    if (LUCA_RARELY((uint64_t)index >= (uint64_t)count)) luca_range_fault(index, 0, count - 1, site);
    return true;
}

LUCA_INLINE bool in_range(int64_t index, int64_t low, int64_t high) { return low <= index && index <= high; }

/* Chooses between two copies of a loop: one without checks, and one that faults where it should. Told how seldom the
 * second runs, gcc spends less time on it. Told that it never does, gcc would make it slow. */
#if __GNUC__ >= 9
#define NEEDS_NO_CHECKS(all_in_range) __builtin_expect_with_probability((all_in_range), 1, 0.999)
#else
#define NEEDS_NO_CHECKS(all_in_range) __builtin_expect((all_in_range), 1)
#endif
#define LUCA_SMALL (1 << 28) /* an index that is made of a few such values cannot wrap */

LUCA_INLINE bool check_range(int64_t index, int64_t low, int64_t high, luca_site site) {
    if (LUCA_RARELY(!in_range(index, low, high))) luca_range_fault(index, low, high, site);
    return true;
}

LUCA_INLINE bool check_divisor(bool is_not_zero, luca_site site) {
    if (LUCA_RARELY(!is_not_zero)) luca_fault(site, "Division by zero.");
    return true;
}

LUCA_INLINE bool check_pointer(const void *pointer, luca_site site) {
    if (LUCA_RARELY(!pointer)) luca_fault(site, "NULL dereference.");
    return true;
}

LUCA_INLINE bool check_object(const void *object, luca_site site) {
    if (LUCA_RARELY(!object)) luca_fault(site, "NIL dereference.");
    return true;
}

/* x86 converts a real that is out of range to the least int64_t, so one test of the result does for nearly all.
 * In C that would be undefined. Elsewhere this gives the least int64_t for every real. */
LUCA_INLINE int64_t luca_quickly_truncate(LUCA_UNUSED double value) {
    int64_t whole = INT64_MIN;
#if defined(__x86_64__) && defined(__clang__)
    whole = __builtin_ia32_cvttsd2si64((__attribute__((vector_size(16))) double){value, 0});
#elif defined(__x86_64__)
    __asm__("%vcvttsd2si {%1, %0|%0, %1}" : "=r"(whole) : "x"(value));
#endif
    return whole;
}

LUCA_INLINE int64_t luca_truncate_to_bits(double value, int bits, luca_site site) {
    int64_t largest = INT64_MAX >> (64 - bits), whole = luca_quickly_truncate(value);
    if (!LUCA_RARELY(!in_range(whole, -largest, largest))) return whole;
    double limit = (double)((uint64_t)1 << (bits - 1));
    if (LUCA_RARELY(!(value >= -limit && value < limit))) luca_fault(site, "Real value out of INTEGER range.");
    return (int64_t)value;
}

LUCA_INLINE int64_t luca_floor_to_bits(double value, int bits, luca_site site) {
    int64_t whole = luca_truncate_to_bits(value, bits, site);
    return whole - ((double)whole > value);
}

LUCA_INLINE luca_int luca_truncate(double value, luca_site site) {
    return (luca_int)luca_truncate_to_bits(value, LUCA_WORD_BITS, site);
}

LUCA_INLINE luca_int luca_floor(double value, luca_site site) {
    return (luca_int)luca_floor_to_bits(value, LUCA_WORD_BITS, site);
}
