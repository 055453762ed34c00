/* Classes. They are numbered so that a class's descendants follow it, which makes ISA one comparison. */
#pragma once
#include "base.h"

typedef struct {
    const char *name;
    uint32_t number, descendants;
} luca_class;

/* The start of every object. */
typedef struct {
    const luca_class *its_class;
} luca_object;

LUCA_FAULT void luca_cast_fault(const luca_class *from, const luca_class *to, luca_site site);

LUCA_INLINE const luca_class *class_of(const void *object) { return ((const luca_object *)object)->its_class; }
LUCA_INLINE bool is_exactly(const void *object, const luca_class *wanted) { return class_of(object) == wanted; }

LUCA_INLINE bool luca_isa(const void *object, const luca_class *wanted) {
    return !object || class_of(object)->number - wanted->number <= wanted->descendants;
}

LUCA_INLINE bool check_class(const void *object, const luca_class *wanted, luca_site site) {
    if (LUCA_RARELY(!luca_isa(object, wanted))) luca_cast_fault(class_of(object), wanted, site);
    return true;
}

LUCA_INLINE void *luca_with_class(void *object, const luca_class *its_class) {
    ((luca_object *)object)->its_class = its_class;
    return object;
}
