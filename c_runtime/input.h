/* READ. `bits` is the word size. */
#pragma once
#include "base.h"

int64_t luca_read_int_of_bits(int bits, luca_site site);
double luca_read_real_of_bits(int bits, luca_site site);
luca_char luca_read_char(luca_site site);
/* EOF: whether only white space is left. It waits as READ does, but takes nothing. */
bool luca_at_end(luca_site site);
LUCA_INLINE luca_int luca_read_int(luca_site site) { return (luca_int)luca_read_int_of_bits(LUCA_WORD_BITS, site); }
LUCA_INLINE luca_real luca_read_real(luca_site site) { return (luca_real)luca_read_real_of_bits(LUCA_WORD_BITS, site); }

/* The next line without its end. The bytes last until the next read. */
const char *luca_next_line(size_t *length, luca_site site);
int64_t luca_parse_int(const char *text, size_t length, int bits, luca_site site);
/* Supplies input that was taken from standard input before the program started. */
void luca_preload_input(const char *bytes, size_t length);

/* For a signal handler: whether the program is waiting for the system to give it input. */
extern volatile bool luca_is_reading;
