/* WRITE. */
#pragma once
#include "base.h"

void luca_write_int(int64_t value);
void luca_write_char(luca_char value);
void luca_write_string(luca_string text);
void luca_write_line(void);
void luca_write_bytes(const char *bytes, size_t length);
