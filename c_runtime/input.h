/* READ. `bits` is the word size. */
#pragma once
#include "base.h"

int64_t luca_read_int(int bits, luca_site site);
double luca_read_real(int bits, luca_site site);
luca_char luca_read_char(luca_site site);

/* The next line without its end. The bytes last until the next read. */
const char *luca_next_line(size_t *length, luca_site site);
int64_t luca_parse_int(const char *text, size_t length, int bits, luca_site site);
/* Supplies input that was taken from standard input before the program started. */
void luca_preload_input(const char *bytes, size_t length);
