/* An indirect-threaded interpreter: each handler ends by jumping through the table to the next one's.
 * It trusts its bytecode, which comes only from a verified program. */
#include "interpreter.h"
#include "buffer.h"
#include "checks.h"
#include "dynamic.h"
#include "format.h"
#include "heap.h"
#include "input.h"
#include "os.h"
#include "output.h"
#include "regions.h"

#include <stdlib.h>

typedef union __attribute__((may_alias)) {
    int64_t integer;
    uint64_t bits; /* arithmetic on these wraps */
    double real;
    char *address;
    const char *string;
    const luca_instruction *caller;
} luca_slot;
#define WORD(address) (*(luca_slot *)(address))

enum { FRAME_HEADER = 24, ALWAYS_ZEROED = 32 };

static struct {
    const luca_bytecode *program;
    const luca_instruction **entries; /* for each instruction, the ENTER of its procedure */
    luca_site *sites;                 /* for each instruction */
    luca_pool *pools;                 /* for each shape */
    luca_vector_pools *vector_pools;  /* for each shape */
    luca_region memory;               /* the globals, and then the stack */
    char *globals, *limit;
    uint64_t steps, *counters;
    const luca_instruction *faulty_ip;
    char *faulty_frame;
    volatile bool is_signalled, has_ended, has_reported; /* for a profile */
    struct {
        const luca_instruction *ip;
        char *frame;
        int32_t point;
    } paused; /* where the program stands while it allocates */
} machine;

static void scan_live_ranges(const char *frame, const luca_live_range *ranges, size_t count, int32_t point) {
    for (size_t index = 0; index < count; index++) {
        const luca_live_range *range = &ranges[index];
        if (range->first_point <= point && point < range->end_point) luca_scan(frame + range->slot, range->layout);
    }
}

static void scan_frames(void) {
    const luca_bytecode *program = machine.program;
    scan_live_ranges(machine.globals, program->roots, program->global_root_count, 0);

    const luca_instruction *ip = machine.paused.ip;
    char *frame = machine.paused.frame;
    int32_t point = machine.paused.point;
    /* The first instruction calls the main program, and belongs to no procedure. */
    while (ip != program->code) {
        const luca_instruction *entry = machine.entries[ip - program->code];
        if (entry->enter.root_count > 0) {
            scan_live_ranges(frame, &program->roots[entry->enter.first_root], (size_t)entry->enter.root_count, point);
        }
        ip = WORD(frame).caller;
        frame -= ip->call.frame;
        point = ip->call.point;
    }
}

static void note_unfinished(const luca_instruction *ip) {
    machine.has_ended = true;
    if (machine.program->unfinished) machine.program->unfinished[ip - machine.program->code]++;
}

/* Goes out one frame from where the program has ended. */
static bool next_caller(luca_site *call) {
    note_unfinished(machine.faulty_ip);
    const luca_instruction *ip = machine.faulty_ip = WORD(machine.faulty_frame).caller;
    if (ip == machine.program->code) return false;
    *call = machine.sites[ip - machine.program->code];
    machine.faulty_frame -= ip->call.frame;
    return true;
}

/* Shows the profile up to the place that has been noted last, and lets the signal end the process. */
static void stop_with_profile(void) {
    if (!machine.has_ended) {
        for (luca_site call; next_caller(&call);) continue;
    }
    machine.has_reported = true;
    machine.program->report();
    luca_flush_and_stop();
}

/* The counts are exact only if it is known where the program stands. That is so while it waits for a stream. Otherwise
 * it runs on to its next counter, of which every loop has one. */
static void on_signal_in_profile(void) {
    machine.is_signalled = true;
    if (machine.has_reported) luca_flush_and_stop();
    else if (luca_is_flushing || luca_is_reading) stop_with_profile();
}

enum { STACK_STEP = 256 << 10 };

static void set_stack_limit(void) {
    machine.limit = machine.globals + machine.memory.committed - FRAME_HEADER - ALWAYS_ZEROED;
}

static bool grow_stack(void) {
    bool has_grown = luca_grow(&machine.memory, machine.memory.committed + STACK_STEP);
    set_stack_limit();
    return has_grown;
}

/* A callee's frame lies on its caller's operand stack, so each frame may need room beyond the ones after it. */
static void trim_frames(void) {
    int32_t largest = 0;
    for (size_t index = 0; index < machine.program->code_length; index++) {
        const luca_instruction *entry = machine.entries[index];
        if (entry && entry->enter.frame_size > largest) largest = entry->enter.frame_size;
    }
    luca_shrink(&machine.memory, (size_t)(machine.paused.frame - machine.globals) + (size_t)largest + STACK_STEP);
    set_stack_limit();
}

LUCA_INLINE int64_t from_halves(int32_t low, int32_t high) { return (int64_t)((uint64_t)high << 32 | (uint32_t)low); }

/* What a negative number needs added, so that a shift rounds it toward zero. */
LUCA_INLINE int64_t rounding_bias(int64_t value, int shift) { return value < 0 ? ((int64_t)1 << shift) - 1 : 0; }

/* With LUCA_SWITCH, every handler goes back to one `switch`, for comparison. */
#ifdef LUCA_SWITCH
#undef LUCA_PAIRS
#define RUN(instruction) do { ip = (instruction); goto dispatch; } while (0)
#else
#define RUN(instruction) goto *handlers[(ip = (instruction))->op]
#endif
#define DISPATCH() RUN(&ip[0])
#define NEXT() RUN(ip + 1)
#define GO_TO(target) RUN(code + (target))

/* An operand, as in READ(element.count). Loads are what limits the interpreter's speed, so operands are loaded two
 * at a time. */
#define READ(operand) half_of(ip, offsetof(luca_instruction, operand))
LUCA_INLINE int32_t half_of(const luca_instruction *instruction, size_t offset) {
    return (int32_t)(((const luca_slot *)instruction)[offset / 8].bits >> offset % 8 * 8);
}

/* The slot that an operand names, as in SLOT(binary.left). */
#define SLOT(operand) WORD(frame + READ(operand))
/* Notes where the program stands, and so where its callers are to be found, in case it ends here. */
#define NOTE_PLACE() (machine.faulty_ip = ip, machine.faulty_frame = frame)
/* The site for a fault. */
#define HERE (NOTE_PLACE(), machine.sites[ip - code])
#define CLASS(number) (&machine.program->classes[number].info)
#define FAULT_IF(condition, label) if (LUCA_RARELY(condition)) goto label
#define PAUSE(format) machine.paused.ip = ip, machine.paused.frame = frame, machine.paused.point = READ(format.point)

#define UNARY(member, value) SLOT(unary.result).member = (value)
#define OPERAND SLOT(unary.operand)
#define BINARY(member, operator) \
    SLOT(binary.result).member = SLOT(binary.left).member operator SLOT(binary.right).member
#define IMMEDIATE(member, operator) \
    SLOT(immediate.result).member = SLOT(immediate.left).member operator READ(immediate.right)
#define BRANCH(format, condition) if (condition) GO_TO(READ(format.target)); NEXT()
#define COMPARE(format, member, operator) (SLOT(format.left).member operator SLOT(format.right).member)
#define COMPARE_IMMEDIATE(operator) (SLOT(branch_immediate.left).integer operator READ(branch_immediate.right))
#define ISA() luca_isa(SLOT(branch_immediate.left).address, CLASS(READ(branch_immediate.right)))

#define CHECK_BASE(format)                                   \
    if (LUCA_RARELY(!SLOT(format.base).address)) {           \
        null_name = READ(format.is_object) ? "NIL" : "NULL"; \
        goto null_fault;                                     \
    }
#define FIELD_OF(format) (__extension__({ CHECK_BASE(format) SLOT(format.base).address + READ(format.offset); }))
#define ELEMENT_OF(format)                                                                                \
    (__extension__({                                                                                      \
        FAULT_IF(SLOT(format.index).bits >= (uint32_t)READ(format.count), format##_fault);                \
        SLOT(format.base).address + READ(format.offset) + SLOT(format.index).integer * READ(format.size); \
    }))

#define ENTER(entry)                                                        \
    const luca_instruction *callee = code + (entry);                        \
    frame += READ(call.frame);                                              \
    FAULT_IF(machine.limit - frame < callee->enter.frame_size, more_stack); \
    WORD(frame).caller = ip;                                                \
    WORD(frame + 8).address = frame;                                        \
    WORD(frame + 16).address = machine.globals;                             \
    memset(frame + FRAME_HEADER, 0, ALWAYS_ZEROED);                         \
    if (LUCA_RARELY(callee->enter.locals_size > ALWAYS_ZEROED)) {           \
        memset(frame + FRAME_HEADER, 0, (size_t)callee->enter.locals_size); \
    }                                                                       \
    ip = callee;                                                            \
    NEXT()

/* The handlers that are one short statement. */
#define SIMPLE_OPCODES(X, then)                                                                       \
    X(COUNT, then, machine.counters[READ(count.counter)]++; FAULT_IF(machine.is_signalled, signalled)) \
    X(MOVE, then, SLOT(unary.result) = OPERAND)                                                       \
    X(SET, then, SLOT(set.result).integer = from_halves(READ(set.low_half), READ(set.high_half)))     \
    X(ADDRESS, then, IMMEDIATE(address, +))                                                           \
    X(LOAD, then, SLOT(load.result) = WORD(FIELD_OF(load)))                                           \
    X(LOAD_BYTE, then, SLOT(load.result).integer = (luca_char)*FIELD_OF(load))                        \
    X(STORE, then, WORD(FIELD_OF(store)) = SLOT(store.value))                                         \
    X(INDEX, then, SLOT(element.result).address = ELEMENT_OF(element))                                \
    X(LOAD_ELEMENT, then, SLOT(element.result) = WORD(ELEMENT_OF(element)))                           \
    X(LOAD_ELEMENT_BYTE, then, SLOT(element.result).integer = (luca_char)*ELEMENT_OF(element))        \
    X(STORE_ELEMENT, then, WORD(ELEMENT_OF(store_element)) = SLOT(store_element.value))               \
    X(STORE_ELEMENT_BYTE, then, *ELEMENT_OF(store_element) = (char)SLOT(store_element.value).integer) \
    X(CHECK_NULL, then, CHECK_BASE(check_null))                                                       \
    X(ADD, then, BINARY(bits, +))                                                                     \
    X(SUBTRACT, then, BINARY(bits, -))                                                                \
    X(MULTIPLY, then, BINARY(bits, *))                                                                \
    X(ADD_CONSTANT, then, IMMEDIATE(bits, +))                                                         \
    X(MULTIPLY_CONSTANT, then, IMMEDIATE(bits, *))                                                    \
    X(DIVIDE_CONSTANT, then, IMMEDIATE(integer, /))                                                   \
    X(REMAINDER_CONSTANT, then, IMMEDIATE(integer, %))                                                \
    X(REAL_ADD, then, BINARY(real, +))                                                                \
    X(REAL_SUBTRACT, then, BINARY(real, -))                                                           \
    X(REAL_MULTIPLY, then, BINARY(real, *))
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
    X(STORE_REFERENCE) X(REMAINDER_CONSTANT) X(DIVIDE_CONSTANT) X(LOAD_BYTE) X(JUMP)
#else
#define FOLLOWERS(X)
#endif
#define PAIR_HANDLER(name, then, statement) do_##name##_then_##then: statement; ip++; goto do_##then;
#define PAIR_LABEL(name, then, statement) &&do_##name##_then_##then,
#define PAIR_ENTRY(name, then, statement) {OP_##name, OP_##then},
#define PAIR_HANDLERS(then) SIMPLE_OPCODES(PAIR_HANDLER, then)
#define PAIR_LABELS(then) SIMPLE_OPCODES(PAIR_LABEL, then)
#define PAIR_ENTRIES(then) SIMPLE_OPCODES(PAIR_ENTRY, then)

#define LUCA_HANDLER(name, format, meaning) &&do_##name,
#define LUCA_CASE(name, format, meaning) case OP_##name: goto do_##name;

/* gcc merges all computed gotos into one, which leaves the CPU one jump to predict for them all. It copies that jump
 * back into each handler only at -O2, and only in a function that it takes for hot. */
#ifndef __clang__
__attribute__((optimize("O2", "no-crossjumping", "no-gcse", "no-tree-tail-merge", "fp-contract=off")))
#endif
__attribute__((hot, noreturn, noinline, aligned(64))) static void execute(const luca_instruction *code, char *frame) {
    const luca_instruction *ip = code;
    static const char *null_name; /* static, so that it takes no register */
#ifdef LUCA_SWITCH
dispatch:
    switch (ip->op) { LUCA_OPCODES(LUCA_CASE) }
#else
    static const void *const handlers[] = {LUCA_OPCODES(LUCA_HANDLER) FOLLOWERS(PAIR_LABELS)};
    DISPATCH();
#endif

SIMPLE_OPCODES(SIMPLE_HANDLER, )
FOLLOWERS(PAIR_HANDLERS)

do_CALL: { ENTER(READ(call.callee)); }
do_CALL_METHOD: {
    const luca_object *self = (const void *)WORD(frame + READ(call.frame) - 8).address;
    if (LUCA_RARELY(!self)) check_object(self, HERE);
    size_t first_method = ((const luca_class_entry *)class_of(self))->first_method;
    ENTER(machine.program->methods[first_method + (size_t)READ(call.callee)]);
}
do_RETURN:
    ip = WORD(frame).caller;
    frame -= READ(call.frame);
    NEXT();
do_ENTER: /* a call reads it and goes past it */
do_HALT:
    note_unfinished(ip);
    luca_exit(0);
do_EXIT:
    for (luca_site site = HERE; next_caller(&site);) continue;
    luca_exit(SLOT(consume.value).integer);
do_STEP:
    FAULT_IF(machine.steps++ == machine.program->max_steps, step_fault);
    NEXT();

do_STRING: SLOT(string.result).string = machine.program->strings[READ(string.number)]; NEXT();
do_COPY:
    if (READ(copy.has_references)) remember_all(SLOT(copy.to).address, (size_t)READ(copy.size));
    memmove(SLOT(copy.to).address, SLOT(copy.from).address, (size_t)READ(copy.size));
    NEXT();
do_STORE_BYTE: *FIELD_OF(store) = (char)SLOT(store.value).integer; NEXT();
do_STORE_REFERENCE: {
    char *place = FIELD_OF(store);
    WORD(place) = SLOT(store.value);
    remember(place);
    NEXT();
}
do_VECTOR_INDEX: {
    char *vector = SLOT(vector_index.vector).address;
    int64_t index = SLOT(vector_index.index).integer;
    if (LUCA_RARELY(!vector)) check_pointer(vector, HERE);
    if (LUCA_RARELY((uint64_t)index >= WORD(vector).bits)) check_index(index, WORD(vector).integer, HERE);
    SLOT(vector_index.result).address = vector + sizeof(luca_length) + index * READ(vector_index.size);
    NEXT();
}
do_CHECK_RANGE: {
    int64_t least = from_halves(READ(check_range.least_low), READ(check_range.least_high));
    int64_t most = from_halves(READ(check_range.most_low), READ(check_range.most_high));
    int64_t value = SLOT(check_range.value).integer;
    if (LUCA_RARELY(!in_range(value, least, most))) luca_range_fault(value, least, most, HERE);
    NEXT();
}
do_CHECK_CLASS: check_class(SLOT(check_class.object).address, CLASS(READ(check_class.class_number)), HERE); NEXT();

do_DIVIDE:
    FAULT_IF(SLOT(binary.right).integer == 0, division_fault);
    if (LUCA_RARELY(SLOT(binary.right).integer == -1)) BINARY(bits, *); /* MIN / -1 would trap */
    else BINARY(integer, /);
    NEXT();
do_REMAINDER:
    FAULT_IF(SLOT(binary.right).integer == 0, division_fault);
    if (LUCA_RARELY(SLOT(binary.right).integer == -1)) SLOT(binary.result).integer = 0;
    else BINARY(integer, %);
    NEXT();
do_DIVIDE_BY_POWER: {
    int64_t value = SLOT(immediate.left).integer;
    SLOT(immediate.result).integer = (value + rounding_bias(value, READ(immediate.right))) >> READ(immediate.right);
    NEXT();
}
do_REMAINDER_BY_POWER: {
    int64_t value = SLOT(immediate.left).integer;
    int64_t bias = rounding_bias(value, READ(immediate.right));
    SLOT(immediate.result).integer = ((value + bias) & (((int64_t)1 << READ(immediate.right)) - 1)) - bias;
    NEXT();
}
do_WRAP: UNARY(integer, (int32_t)OPERAND.integer); NEXT();
do_REAL_DIVIDE: FAULT_IF(SLOT(binary.right).real == 0, division_fault); BINARY(real, /); NEXT();
do_REAL_NEGATE: UNARY(real, -OPERAND.real); NEXT();
do_ROUND: UNARY(real, (float)OPERAND.real); NEXT();
do_FLOAT: UNARY(real, (double)OPERAND.integer); NEXT();
do_FLOOR: UNARY(integer, luca_floor_to_bits(OPERAND.real, machine.program->word_bits, HERE)); NEXT();
do_PARSE_INTEGER: UNARY(integer, luca_string_to_bits(OPERAND.string, machine.program->word_bits, HERE)); NEXT();

do_JUMP: GO_TO(READ(jump.target));
do_IF_EQ: BRANCH(branch, COMPARE(branch, integer, ==));
do_IF_NE: BRANCH(branch, COMPARE(branch, integer, !=));
do_IF_LT: BRANCH(branch, COMPARE(branch, integer, <));
do_IF_LE: BRANCH(branch, COMPARE(branch, integer, <=));
do_IF_EQ_CONSTANT: BRANCH(branch_immediate, COMPARE_IMMEDIATE(==));
do_IF_NE_CONSTANT: BRANCH(branch_immediate, COMPARE_IMMEDIATE(!=));
do_IF_LT_CONSTANT: BRANCH(branch_immediate, COMPARE_IMMEDIATE(<));
do_IF_GE_CONSTANT: BRANCH(branch_immediate, COMPARE_IMMEDIATE(>=));
do_IF_GT_CONSTANT: BRANCH(branch_immediate, COMPARE_IMMEDIATE(>));
do_IF_LE_CONSTANT: BRANCH(branch_immediate, COMPARE_IMMEDIATE(<=));
do_IF_REAL_EQ: BRANCH(branch, COMPARE(branch, real, ==));
do_IF_REAL_LT: BRANCH(branch, COMPARE(branch, real, <));
do_IF_REAL_LE: BRANCH(branch, COMPARE(branch, real, <=));
do_IF_ISA: BRANCH(branch_immediate, ISA());
do_UNLESS_REAL_EQ: BRANCH(branch, !COMPARE(branch, real, ==));
do_UNLESS_REAL_LT: BRANCH(branch, !COMPARE(branch, real, <));
do_UNLESS_REAL_LE: BRANCH(branch, !COMPARE(branch, real, <=));
do_UNLESS_ISA: BRANCH(branch_immediate, !ISA());
do_ADD_IF_LT:
    SLOT(add_and_branch.counter).bits += (uint64_t)READ(add_and_branch.step);
    BRANCH(add_and_branch, COMPARE(add_and_branch, integer, <));
do_ADD_IF_LE:
    SLOT(add_and_branch.counter).bits += (uint64_t)READ(add_and_branch.step);
    BRANCH(add_and_branch, COMPARE(add_and_branch, integer, <=));
do_COUNT_UP: {
    if (LUCA_RARELY(SLOT(count_up.counter).integer > SLOT(count_up.edge).integer)) GO_TO(READ(count_up.exit));
    int64_t counter = (int64_t)(SLOT(count_up.counter).bits += (uint64_t)READ(count_up.step));
    BRANCH(count_up, counter <= SLOT(count_up.limit).integer);
}

/* The interpreter's roots are its frames, which scan_frames finds from where the program has paused. */
#define NEW_FROM(pool) NEW(pool, (pool).size, (PAUSE(allocate), NULL), HERE)
do_NEW: SLOT(allocate.result).address = NEW_FROM(machine.pools[READ(allocate.pool)]); NEXT();
do_NEW_OBJECT: {
    void *object = NEW_FROM(machine.pools[READ(allocate.pool)]);
    SLOT(allocate.result).address = luca_with_class(object, CLASS(READ(allocate.class_number)));
    NEXT();
}
do_NEW_VECTOR: {
    PAUSE(new_vector);
    luca_vector_pools *pools = &machine.vector_pools[READ(new_vector.pools)];
    SLOT(new_vector.result).address = luca_new_vector(pools, SLOT(new_vector.length).integer, NULL, HERE);
    NEXT();
}
do_COLLECT: PAUSE(collect); luca_collect(NULL, HERE); NEXT();
do_READ_LINE: PAUSE(read_line); SLOT(read_line.result).string = luca_read_line(NULL, HERE); NEXT();

do_WRITE_INTEGER: NOTE_PLACE(); luca_write_int(SLOT(consume.value).integer); NEXT();
do_WRITE_REAL: NOTE_PLACE(); luca_write_real(SLOT(consume.value).real); NEXT();
do_WRITE_CHAR: NOTE_PLACE(); luca_write_char((luca_char)SLOT(consume.value).integer); NEXT();
do_WRITE_STRING: NOTE_PLACE(); luca_write_string(SLOT(consume.value).string); NEXT();
do_WRITE_PADDED: NOTE_PLACE(); luca_write_padded(SLOT(formatted.value).integer, READ(formatted.width)); NEXT();
do_WRITE_SCIENTIFIC:
    NOTE_PLACE();
    luca_write_scientific(SLOT(formatted.value).real, READ(formatted.width), READ(formatted.decimals));
    NEXT();
do_WRITE_LINE: NOTE_PLACE(); luca_write_line(); NEXT();
do_READ_INTEGER: SLOT(read.result).integer = luca_read_int_of_bits(machine.program->word_bits, HERE); NEXT();
do_READ_REAL: SLOT(read.result).real = luca_read_real_of_bits(machine.program->word_bits, HERE); NEXT();
do_AT_END: SLOT(read.result).integer = luca_at_end(HERE); NEXT();
do_READ_CHAR: SLOT(read.result).integer = luca_read_char(HERE); NEXT();

null_fault: luca_fault(HERE, "%s dereference.", null_name);
element_fault: luca_range_fault(SLOT(element.index).integer, 0, READ(element.count) - 1, HERE);
store_element_fault: luca_range_fault(SLOT(store_element.index).integer, 0, READ(store_element.count) - 1, HERE);
division_fault: luca_fault(HERE, "Division by zero.");
more_stack: /* the call is made again, with more room */
    frame -= READ(call.frame);
    if (!grow_stack()) luca_fault(HERE, "Stack overflow.");
    DISPATCH();
signalled:
    NOTE_PLACE();
    luca_try_flush();
    stop_with_profile();
    luca_exit(1);
step_fault: luca_fault(HERE, "Stopped after %lld steps.", (long long)machine.program->max_steps);
}

/* The pairs' opcodes follow the plain ones. */
static void choose_pairs(luca_instruction *code, size_t length) {
    static const unsigned char pairs[][2] = {FOLLOWERS(PAIR_ENTRIES){OP_HALT, OP_HALT}};
    static uint16_t paired[OPCODE_COUNT][OPCODE_COUNT];
    for (uint16_t pair = 0; pairs[pair][0] != OP_HALT; pair++) {
        paired[pairs[pair][0]][pairs[pair][1]] = OPCODE_COUNT + pair;
    }
    for (; length > 1; length--, code++) {
        if (paired[code[0].op][code[1].op]) code->op = paired[code[0].op][code[1].op];
    }
}

/* One entry more than is needed, so that NULL means only failure. */
static void *new_table(size_t count, size_t entry_size) {
    void *table = calloc(count + 1, entry_size);
    if (!table) luca_fault((luca_site){0}, "Out of memory.");
    return table;
}

static void find_procedures(const luca_bytecode *program) {
    machine.entries = new_table(program->code_length, sizeof *machine.entries);
    machine.sites = new_table(program->code_length, sizeof *machine.sites);
    const luca_instruction *entry = NULL;
    for (size_t index = 0; index < program->code_length; index++) {
        if (program->code[index].op == OP_ENTER) entry = &program->code[index];
        machine.entries[index] = entry;
        machine.sites[index].procedure = entry ? program->strings[entry->enter.name] : NULL;
        machine.sites[index].line = program->code[index].line;
    }
}

static void make_pools(const luca_bytecode *program) {
    machine.pools = new_table(program->shape_count, sizeof *machine.pools);
    machine.vector_pools = new_table(program->shape_count, sizeof *machine.vector_pools);
    for (size_t index = 0; index < program->shape_count; index++) {
        luca_shape shape = program->shapes[index];
        machine.pools[index] = (luca_pool){.size = (shape.size + 7) / 8 * 8, .layout = shape.layout};
        machine.vector_pools[index] = (luca_vector_pools){.element_size = shape.size, .element_layout = shape.layout};
    }
}

void luca_interpret(const luca_bytecode *program) {
    size_t least = program->globals_size + STACK_STEP;
    if (!luca_reserve(&machine.memory, least + luca_config.stack_limit, least) || !luca_grow(&machine.memory, least)) {
        luca_fault((luca_site){0}, "Out of memory.");
    }
    machine.program = program;
    machine.counters = program->counters;
    machine.globals = machine.memory.start;
    set_stack_limit();
    luca_trim_stack = trim_frames;

    find_procedures(program);
    make_pools(program);
    choose_pairs(program->code, program->code_length);
    luca_scan_other_roots = scan_frames;
    luca_next_caller = program->lists_callers ? next_caller : NULL;
    if (program->report) luca_os_start(on_signal_in_profile);
    execute(program->code, machine.globals);
}
