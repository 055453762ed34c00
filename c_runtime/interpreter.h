/* Bytecode: LVM with its operand stack resolved to slots of the frame, and common sequences fused.
 *
 * A frame holds the return address, its own address, the address of the globals, the locals, and then the
 * operand stack. The formals lie just below it, where the caller left them. Every slot has 8 bytes. */
#pragma once
#include "objects.h"
#include "opcodes.h"
#include "roots.h"

typedef struct {
    luca_class info;
    size_t first_method;
} luca_class_entry;

/* What a pool holds: objects, or the elements of vectors. */
typedef struct {
    size_t size;
    const luca_part *layout;
} luca_shape;

/* The variable at `slot` is live at the points from `first_point` up to, but not at, `end_point`. */
typedef struct {
    int32_t slot, first_point, end_point;
    const luca_part *layout;
} luca_live_range;

typedef struct {
    luca_instruction *code;
    size_t code_length;
    const char *const *strings;
    const luca_class_entry *classes;
    const int32_t *methods;
    const luca_shape *shapes;
    size_t shape_count;
    const luca_live_range *roots; /* the globals that are always live, then each procedure's */
    size_t global_root_count;
    size_t globals_size;
    int word_bits;
    uint64_t max_steps;
    uint64_t *counters;   /* for a profile */
    uint64_t *unfinished; /* for a profile: how many frames are at each instruction as the program ends */
    void (*report)(void); /* for a profile: shows it, if a signal is about to end the program */
    bool lists_callers;
} luca_bytecode;

__attribute__((noreturn)) void luca_interpret(const luca_bytecode *program);
