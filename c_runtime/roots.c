/* The marks that layouts and lists of roots are made with. Only their addresses matter. */
#include "roots.h"

const luca_part luca_reference[] = {END_OF_LAYOUT};
const char luca_variable_follows = 0;

void (*luca_scan_other_roots)(void);
