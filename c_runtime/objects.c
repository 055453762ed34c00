/* The failing side of a cast. */
#include "objects.h"
#include "fault.h"

static const char *article(const char *name) { return *name && strchr("AEIOUaeiou", *name) ? "an" : "a"; }

void luca_cast_fault(const luca_class *from, const luca_class *to, luca_site site) {
    luca_fault(site, "Can't cast %s %s object to %s %s type.", article(from->name), from->name, article(to->name),
               to->name);
}
