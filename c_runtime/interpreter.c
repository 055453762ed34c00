/* An indirect-threaded interpreter: each handler ends by jumping through the table to the next one's.
 * It trusts its bytecode, which comes only from a verified program. */
#include "interpreter.h"
#include "checks.h"
#include "dynamic.h"
#include "format.h"
#include "heap.h"
#include "input.h"
#include "os.h"
#include "output.h"

#include <stdlib.h>

typedef union __attribute__((may_alias)) {
    int64_t integer;
    uint64_t bits; /* arithmetic on these wraps */
    double real;
    char *address;
    const char *string;
    const luca_instruction *caller;
} luca_slot;

enum { FRAME_HEADER = 24, ALWAYS_ZEROED = 32 };

static struct {
    const luca_bytecode *program;
    luca_site *sites; /* for each instruction */
    luca_pool *pools;
    char *globals, *limit, *live_end;
    uint64_t steps;
} machine;

void luca_find_roots(void) {
    char *first = machine.globals + machine.program->first_root;
    luca_scan(first, (size_t)(machine.live_end - first));
}

LUCA_INLINE int64_t from_halves(int32_t low, int32_t high) { return (int64_t)((uint64_t)high << 32 | (uint32_t)low); }

/* What a negative number needs added, so that a shift rounds it toward zero. */
LUCA_INLINE int64_t rounding_bias(int64_t value, int shift) { return value < 0 ? ((int64_t)1 << shift) - 1 : 0; }

#define DISPATCH() goto *handlers[ip->op]
#define NEXT() goto *handlers[(++ip)->op]
#define GO_TO(target) goto *handlers[(ip = code + (target))->op]
#define BRANCH(condition) if (condition) GO_TO(ip->a); NEXT()

#define WORD(address) (*(luca_slot *)(address))
#define A WORD(frame + ip->a)
#define B WORD(frame + ip->b)
#define C WORD(frame + ip->c)
#define D WORD(frame + ip->d)
#define E WORD(frame + ip->e)
#define HERE machine.sites[ip - code]
#define CLASS(number) (&machine.program->classes[number].info)
#define FAULT_IF(condition, label) if (LUCA_RARELY(condition)) goto label

#define FIELD() (__extension__({ FAULT_IF(!B.address, null_fault); B.address + ip->c; }))
#define ELEMENT() (__extension__({ FAULT_IF(D.bits >= (uint32_t)ip->e, index_fault); B.address + ip->c + D.integer * ip->f; }))
#define MAY_COLLECT() machine.live_end = frame + ip->c

#define ENTER(entry)                                                                                \
    const luca_instruction *callee = code + (entry);                                                \
    frame += ip->b;                                                                                 \
    FAULT_IF(machine.limit - frame < callee->a, stack_fault);                                       \
    WORD(frame).caller = ip;                                                                        \
    WORD(frame + 8).address = frame;                                                                \
    WORD(frame + 16).address = machine.globals;                                                     \
    memset(frame + FRAME_HEADER, 0, ALWAYS_ZEROED);                                                 \
    if (LUCA_RARELY(callee->b > ALWAYS_ZEROED)) memset(frame + FRAME_HEADER, 0, (size_t)callee->b); \
    ip = callee;                                                                                    \
    NEXT()

/* The handlers that are one short statement. */
#define SIMPLE_OPCODES(X, then)                                   \
    X(MOVE, then, A = B)                                          \
    X(SET, then, A.integer = from_halves(ip->b, ip->c))           \
    X(ADDRESS, then, A.address = B.address + ip->c)               \
    X(LOAD, then, A = WORD(FIELD()))                              \
    X(STORE, then, WORD(FIELD()) = A)                             \
    X(INDEX, then, A.address = ELEMENT())                         \
    X(LOAD_ELEMENT, then, A = WORD(ELEMENT()))                    \
    X(LOAD_ELEMENT_BYTE, then, A.integer = (luca_char)*ELEMENT()) \
    X(STORE_ELEMENT, then, WORD(ELEMENT()) = A)                   \
    X(STORE_ELEMENT_BYTE, then, *ELEMENT() = (char)A.integer)     \
    X(CHECK_NULL, then, FAULT_IF(!B.address, null_fault))         \
    X(ADD, then, A.bits = B.bits + C.bits)                        \
    X(SUBTRACT, then, A.bits = B.bits - C.bits)                   \
    X(MULTIPLY, then, A.bits = B.bits * C.bits)                   \
    X(ADD_CONSTANT, then, A.bits = B.bits + (uint64_t)ip->c)      \
    X(MULTIPLY_CONSTANT, then, A.bits = B.bits * (uint64_t)ip->c) \
    X(REAL_ADD, then, A.real = B.real + C.real)                   \
    X(REAL_SUBTRACT, then, A.real = B.real - C.real)              \
    X(REAL_MULTIPLY, then, A.real = B.real * C.real)
#define SIMPLE_HANDLER(name, then, statement) do_##name: statement; NEXT();

/* With LUCA_PAIRS, a simple opcode that comes before one of these has a handler that goes straight on to it.
 * That saves about half the dispatches. It takes seconds to compile, so only lucax has it by default. */
#ifdef LUCA_PAIRS
#define FOLLOWERS(X)                                                                                          \
    X(MOVE) X(SET) X(ADDRESS) X(LOAD) X(STORE) X(INDEX) X(LOAD_ELEMENT) X(LOAD_ELEMENT_BYTE) X(STORE_ELEMENT) \
    X(STORE_ELEMENT_BYTE) X(CHECK_NULL) X(ADD) X(SUBTRACT) X(MULTIPLY) X(ADD_CONSTANT) X(MULTIPLY_CONSTANT)   \
    X(REAL_ADD) X(REAL_SUBTRACT) X(REAL_MULTIPLY) X(CALL) X(CALL_METHOD) X(RETURN) X(IF_EQ) X(IF_NE) X(IF_LT) \
    X(IF_LE) X(IF_EQ_CONSTANT) X(IF_NE_CONSTANT) X(IF_LT_CONSTANT) X(IF_GE_CONSTANT) X(IF_GT_CONSTANT)        \
    X(IF_LE_CONSTANT) X(UNLESS_REAL_LT) X(UNLESS_REAL_LE) X(ADD_IF_LT) X(ADD_IF_LE) X(COUNT_UP)               \
    X(STORE_REFERENCE) X(REMAINDER_CONSTANT)
#else
#define FOLLOWERS(X)
#endif
#define PAIR_HANDLER(name, then, statement) do_##name##_then_##then: statement; ip++; goto do_##then;
#define PAIR_LABEL(name, then, statement) &&do_##name##_then_##then,
#define PAIR_ENTRY(name, then, statement) {OP_##name, OP_##then},
#define PAIR_HANDLERS(then) SIMPLE_OPCODES(PAIR_HANDLER, then)
#define PAIR_LABELS(then) SIMPLE_OPCODES(PAIR_LABEL, then)
#define PAIR_ENTRIES(then) SIMPLE_OPCODES(PAIR_ENTRY, then)

#define LUCA_HANDLER(name, meaning) &&do_##name,

#ifndef __clang__ /* merging the handlers' ends would leave the CPU one jump to predict for them all */
__attribute__((optimize("no-crossjumping", "no-gcse", "no-tree-tail-merge", "fp-contract=off")))
#endif
__attribute__((noreturn, noinline, aligned(64))) static void execute(const luca_instruction *code, char *frame) {
    static const void *const handlers[] = {LUCA_OPCODES(LUCA_HANDLER) FOLLOWERS(PAIR_LABELS)};
    const luca_instruction *ip = code;
    DISPATCH();

SIMPLE_OPCODES(SIMPLE_HANDLER, )
FOLLOWERS(PAIR_HANDLERS)

do_CALL: { ENTER(ip->a); }
do_CALL_METHOD: {
    const luca_object *self = (const void *)WORD(frame + ip->b - 8).address;
    if (LUCA_RARELY(!self)) check_object(self, HERE);
    ENTER(machine.program->methods[((const luca_class_entry *)self->class_of)->first_method + (size_t)ip->a]);
}
do_RETURN: ip = WORD(frame).caller; frame -= ip->b; NEXT();
do_ENTER: /* a call reads it and goes past it */
do_HALT: luca_exit(0);
do_EXIT: luca_exit(A.integer);
do_STEP:
    FAULT_IF(machine.steps++ == machine.program->max_steps, step_fault);
    if (machine.program->trace) {
        luca_flush();
        machine.program->trace(ip->a, frame + ip->c);
    }
    NEXT();

do_STRING: A.string = machine.program->strings[ip->b]; NEXT();
do_COPY:
    if (ip->d) remember_all(A.address, (size_t)ip->c);
    memmove(A.address, B.address, (size_t)ip->c);
    NEXT();
do_LOAD_BYTE: A.integer = (luca_char)*FIELD(); NEXT();
do_STORE_BYTE: *FIELD() = (char)A.integer; NEXT();
do_STORE_REFERENCE: {
    char *place = FIELD();
    WORD(place) = A;
    remember(place);
    NEXT();
}
do_VECTOR_INDEX:
    check_pointer(B.address, HERE);
    check_index(D.integer, WORD(B.address).integer, HERE);
    A.address = B.address + sizeof(luca_length) + D.integer * ip->f;
    NEXT();
do_CHECK_RANGE: check_range(A.integer, from_halves(ip->b, ip->c), from_halves(ip->d, ip->e), HERE); NEXT();
do_CHECK_CLASS: check_class(A.address, CLASS(ip->b), HERE); NEXT();

do_DIVIDE:
    FAULT_IF(C.integer == 0, division_fault);
    A.integer = LUCA_RARELY(C.integer == -1) ? (int64_t)-B.bits : B.integer / C.integer;
    NEXT();
do_REMAINDER:
    FAULT_IF(C.integer == 0, division_fault);
    A.integer = LUCA_RARELY(C.integer == -1) ? 0 : B.integer % C.integer;
    NEXT();
do_DIVIDE_CONSTANT: A.integer = B.integer / ip->c; NEXT();
do_REMAINDER_CONSTANT: A.integer = B.integer % ip->c; NEXT();
do_DIVIDE_BY_POWER: A.integer = (B.integer + rounding_bias(B.integer, ip->c)) >> ip->c; NEXT();
do_REMAINDER_BY_POWER: {
    int64_t bias = rounding_bias(B.integer, ip->c);
    A.integer = ((B.integer + bias) & (((int64_t)1 << ip->c) - 1)) - bias;
    NEXT();
}
do_WRAP: A.integer = (int32_t)B.integer; NEXT();
do_REAL_DIVIDE: FAULT_IF(C.real == 0, division_fault); A.real = B.real / C.real; NEXT();
do_REAL_NEGATE: A.real = -B.real; NEXT();
do_ROUND: A.real = (float)B.real; NEXT();
do_FLOAT: A.real = (double)B.integer; NEXT();
do_FLOOR: A.integer = luca_floor(B.real, machine.program->word_bits, HERE); NEXT();

do_JUMP: GO_TO(ip->a);
do_IF_EQ: BRANCH(B.integer == C.integer);
do_IF_NE: BRANCH(B.integer != C.integer);
do_IF_LT: BRANCH(B.integer < C.integer);
do_IF_LE: BRANCH(B.integer <= C.integer);
do_IF_EQ_CONSTANT: BRANCH(B.integer == ip->c);
do_IF_NE_CONSTANT: BRANCH(B.integer != ip->c);
do_IF_LT_CONSTANT: BRANCH(B.integer < ip->c);
do_IF_GE_CONSTANT: BRANCH(B.integer >= ip->c);
do_IF_GT_CONSTANT: BRANCH(B.integer > ip->c);
do_IF_LE_CONSTANT: BRANCH(B.integer <= ip->c);
do_IF_REAL_EQ: BRANCH(B.real == C.real);
do_IF_REAL_LT: BRANCH(B.real < C.real);
do_IF_REAL_LE: BRANCH(B.real <= C.real);
do_IF_ISA: BRANCH(luca_isa(B.address, CLASS(ip->c)));
do_UNLESS_REAL_EQ: BRANCH(!(B.real == C.real));
do_UNLESS_REAL_LT: BRANCH(!(B.real < C.real));
do_UNLESS_REAL_LE: BRANCH(!(B.real <= C.real));
do_UNLESS_ISA: BRANCH(!luca_isa(B.address, CLASS(ip->c)));
do_ADD_IF_LT: E.bits += (uint64_t)ip->d; BRANCH(B.integer < C.integer);
do_ADD_IF_LE: E.bits += (uint64_t)ip->d; BRANCH(B.integer <= C.integer);
do_COUNT_UP: {
    if (LUCA_RARELY(B.integer > E.integer)) GO_TO(ip->f);
    int64_t counter = (int64_t)(B.bits += (uint64_t)ip->d);
    BRANCH(counter <= C.integer);
}

do_NEW: MAY_COLLECT(); A.address = luca_new(&machine.pools[ip->b], machine.pools[ip->b].size, HERE); NEXT();
do_NEW_OBJECT:
    MAY_COLLECT();
    A.address = luca_with_class(luca_new(&machine.pools[ip->b], machine.pools[ip->b].size, HERE), CLASS(ip->d));
    NEXT();
do_NEW_VECTOR: MAY_COLLECT(); A.address = luca_new_vector(B.integer, (size_t)ip->f, ip->d, HERE); NEXT();
do_COLLECT: MAY_COLLECT(); luca_collect(HERE); NEXT();

do_WRITE_INTEGER: luca_write_int(A.integer); NEXT();
do_WRITE_REAL: luca_write_real(A.real); NEXT();
do_WRITE_CHAR: luca_write_char((luca_char)A.integer); NEXT();
do_WRITE_STRING: luca_write_string(A.string); NEXT();
do_WRITE_PADDED: luca_write_padded(A.integer, ip->b); NEXT();
do_WRITE_SCIENTIFIC: luca_write_scientific(A.real, ip->b, ip->c); NEXT();
do_WRITE_LINE: luca_write_line(); NEXT();
do_READ_INTEGER: A.integer = luca_read_int(machine.program->word_bits, HERE); NEXT();
do_READ_REAL: A.real = luca_read_real(machine.program->word_bits, HERE); NEXT();
do_READ_CHAR: A.integer = luca_read_char(HERE); NEXT();
do_READ_LINE: MAY_COLLECT(); A.string = luca_read_line(HERE); NEXT();
do_PARSE_INTEGER: A.integer = luca_string_to_int(B.string, machine.program->word_bits, HERE); NEXT();

null_fault: luca_fault(HERE, "%s dereference.", ip->d ? "NIL" : "NULL");
index_fault: luca_range_fault(D.integer, 0, ip->e - 1, HERE);
division_fault: luca_fault(HERE, "Division by zero.");
stack_fault: luca_fault(HERE, "Stack overflow.");
step_fault: luca_fault(HERE, "Stopped after %llu steps.", (unsigned long long)machine.program->max_steps);
}

/* The pairs' opcodes follow the plain ones. */
static void choose_pairs(luca_instruction *code, size_t length) {
    static const unsigned char pairs[][2] = {FOLLOWERS(PAIR_ENTRIES){OP_HALT, OP_HALT}};
    static uint16_t paired[OPCODE_COUNT][OPCODE_COUNT];
    for (uint16_t pair = 0; pairs[pair][0] != OP_HALT; pair++) paired[pairs[pair][0]][pairs[pair][1]] = OPCODE_COUNT + pair;
    for (; length > 1; length--, code++) {
        if (paired[code[0].op][code[1].op]) code->op = paired[code[0].op][code[1].op];
    }
}

void luca_interpret(const luca_bytecode *program) {
    const size_t least_stack = 256 << 10;
    size_t size = program->globals_size + least_stack + luca_config.stack_limit;
    machine.program = program;
    machine.sites = calloc(program->code_length, sizeof *machine.sites);
    machine.pools = calloc(program->pool_count + 1, sizeof *machine.pools);
    machine.globals = luca_os_reserve(&size, program->globals_size + least_stack, 30);
    if (!machine.sites || !machine.pools || !machine.globals) luca_fault((luca_site){0}, "Out of memory.");
    machine.limit = machine.globals + size - FRAME_HEADER - ALWAYS_ZEROED;

    const char *procedure = NULL;
    for (size_t index = 0; index < program->code_length; index++) {
        if (program->code[index].op == OP_ENTER) procedure = program->strings[program->code[index].c];
        machine.sites[index] = (luca_site){procedure, program->code[index].line};
    }
    for (size_t index = 0; index < program->pool_count; index++) {
        machine.pools[index] = (luca_pool){.size = program->pools[index].size, .references = program->pools[index].references};
    }
    choose_pairs(program->code, program->code_length);
    execute(program->code, machine.globals);
}
