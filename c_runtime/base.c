/* What the whole runtime shares. */
#include "base.h"

luca_settings luca_config;
luca_statistics luca_gc_figures;
