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

/* These zero an array, or a table, as far as the program may read it. Where an index is out of range, they do all. */
#define ZERO_UP_TO(array, last) luca_zero_rows((char *)(array), 1, 0, LUCA_BYTES_UP_TO(array, last))
#define ZERO_CORNER(table, last_row, last_column)                                                         \
    luca_zero_rows((char *)(table), LUCA_BYTES_UP_TO(table, last_row) / sizeof *(table), sizeof *(table), \
                   LUCA_BYTES_UP_TO(*(table), last_column))
#define LUCA_BYTES_UP_TO(array, last) luca_bytes_up_to(last, sizeof *(array), sizeof(array))
LUCA_INLINE size_t luca_bytes_up_to(int64_t last, size_t element_size, size_t size) {
    return (uint64_t)last < size / element_size ? ((size_t)last + 1) * element_size : size;
}
LUCA_INLINE void luca_zero_rows(char *start, size_t rows, size_t row_size, size_t bytes_of_each) {
    /* If gcc knew a bound for the size, it would use an instruction that is slow to start. */
    __asm__("" : "+r"(bytes_of_each));
    for (size_t row = 0; row < rows; row++) memset(start + row * row_size, 0, bytes_of_each);
}

/* An array that is kept between calls is zero, but for the elements from `first` to `last`. */
typedef struct {
    int64_t first, last;
} luca_touched;
LUCA_INLINE void touch(luca_touched *touched, int64_t index) {
    touched->first = index < touched->first ? index : touched->first;
    touched->last = index > touched->last ? index : touched->last;
}
#define ZERO_TOUCHED(array, touched) luca_zero_touched((char *)(array), sizeof *(array), &(touched))
LUCA_INLINE void luca_zero_touched(char *array, int64_t element_size, luca_touched *touched) {
    int64_t count = touched->last - touched->first + 1;
    if (count > 0) memset(array + touched->first * element_size, 0, (size_t)(count * element_size));
    *touched = (luca_touched){.first = INT32_MAX, .last = 0};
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
#ifdef __clang__
#pragma clang diagnostic ignored "-Wtautological-overlap-compare"
#else
#pragma GCC diagnostic ignored "-Wbool-compare"
/* gcc also warns of paths that no run takes: it does not know where a dispatch leads, or what luca2c has proved. */
#pragma GCC diagnostic ignored "-Wnonnull"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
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
