/* What the whole runtime shares. */
#include "base.h"

luca_settings luca_config;
luca_statistics luca_gc_figures;

luca_site luca_site_at(const char *procedure, long line) { return (luca_site){procedure, line}; }
