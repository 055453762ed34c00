/* Bytecode: LVM with its operand stack resolved to slots of the frame, and common sequences fused.
 *
 * A frame holds the return address, its own address, the address of the globals, the locals, and then the
 * operand stack. The formals lie just below it, where the caller left them. Every slot has 8 bytes. */
#pragma once
#include "base.h"
#include "objects.h"

/* The one definition of the opcodes; build.rs makes the Rust side from it.
 * $x is the slot at offset x in the frame, #x is x itself, and @x is an instruction. */
#define LUCA_OPCODES(X)                                                                              \
    X(ENTER, "a frame of #a bytes, of which #b are locals")                                          \
    X(CALL, "call @a with its frame at #b")                                                          \
    X(CALL_METHOD, "call method #a with its frame at #b")                                            \
    X(RETURN, "return")                                                                              \
    X(HALT, "end the program")                                                                       \
    X(EXIT, "end the program with status $a")                                                        \
    X(STEP, "count or trace one LVM instruction")                                                    \
    X(MOVE, "$a = $b")                                                                               \
    X(SET, "$a = the word with halves #b and #c")                                                    \
    X(STRING, "$a = string #b")                                                                      \
    X(ADDRESS, "$a = $b + #c bytes")                                                                 \
    X(COPY, "copy #c bytes from [$b] to [$a]")                                                       \
    X(LOAD, "$a = [$b + #c]")                                                                        \
    X(LOAD_BYTE, "$a = byte [$b + #c]")                                                              \
    X(STORE, "[$b + #c] = $a")                                                                       \
    X(STORE_BYTE, "byte [$b + #c] = $a")                                                             \
    X(STORE_REFERENCE, "[$b + #c] = $a, and tell the collector")                                     \
    X(INDEX, "$a = address of ($b + #c)[$d of #e]")                                                  \
    X(LOAD_ELEMENT, "$a = ($b + #c)[$d of #e]")                                                      \
    X(LOAD_ELEMENT_BYTE, "$a = byte ($b + #c)[$d of #e]")                                            \
    X(STORE_ELEMENT, "($b + #c)[$d of #e] = $a")                                                     \
    X(STORE_ELEMENT_BYTE, "byte ($b + #c)[$d of #e] = $a")                                           \
    X(VECTOR_INDEX, "$a = address of vector $b[$d]")                                                 \
    X(CHECK_NULL, "fault if $b is null")                                                             \
    X(CHECK_RANGE, "fault if $a is out of range")                                                    \
    X(CHECK_CLASS, "fault unless $a is of class #b")                                                 \
    X(ADD, "$a = $b + $c")                                                                           \
    X(SUBTRACT, "$a = $b - $c")                                                                      \
    X(MULTIPLY, "$a = $b * $c")                                                                      \
    X(DIVIDE, "$a = $b / $c")                                                                        \
    X(REMAINDER, "$a = $b % $c")                                                                     \
    X(ADD_CONSTANT, "$a = $b + #c")                                                                  \
    X(MULTIPLY_CONSTANT, "$a = $b * #c")                                                             \
    X(DIVIDE_CONSTANT, "$a = $b / #c")                                                               \
    X(REMAINDER_CONSTANT, "$a = $b % #c")                                                            \
    X(DIVIDE_BY_POWER, "$a = $b / 2^#c")                                                             \
    X(REMAINDER_BY_POWER, "$a = $b % 2^#c")                                                          \
    X(WRAP, "$a = $b in 32 bits")                                                                    \
    X(REAL_ADD, "$a = $b + $c")                                                                      \
    X(REAL_SUBTRACT, "$a = $b - $c")                                                                 \
    X(REAL_MULTIPLY, "$a = $b * $c")                                                                 \
    X(REAL_DIVIDE, "$a = $b / $c")                                                                   \
    X(REAL_NEGATE, "$a = -$b")                                                                       \
    X(ROUND, "$a = $b in 32 bits")                                                                   \
    X(FLOAT, "$a = $b as a REAL")                                                                    \
    X(FLOOR, "$a = $b rounded down")                                                                 \
    X(JUMP, "go to @a")                                                                              \
    X(IF_EQ, "if $b == $c go to @a")                                                                 \
    X(IF_NE, "if $b != $c go to @a")                                                                 \
    X(IF_LT, "if $b < $c go to @a")                                                                  \
    X(IF_LE, "if $b <= $c go to @a")                                                                 \
    X(IF_EQ_CONSTANT, "if $b == #c go to @a")                                                        \
    X(IF_NE_CONSTANT, "if $b != #c go to @a")                                                        \
    X(IF_LT_CONSTANT, "if $b < #c go to @a")                                                         \
    X(IF_GE_CONSTANT, "if $b >= #c go to @a")                                                        \
    X(IF_GT_CONSTANT, "if $b > #c go to @a")                                                         \
    X(IF_LE_CONSTANT, "if $b <= #c go to @a")                                                        \
    X(IF_REAL_EQ, "if $b == $c go to @a")                                                            \
    X(IF_REAL_LT, "if $b < $c go to @a")                                                             \
    X(IF_REAL_LE, "if $b <= $c go to @a")                                                            \
    X(IF_ISA, "if $b is of class #c go to @a")                                                       \
    X(UNLESS_REAL_EQ, "unless $b == $c go to @a")                                                    \
    X(UNLESS_REAL_LT, "unless $b < $c go to @a")                                                     \
    X(UNLESS_REAL_LE, "unless $b <= $c go to @a")                                                    \
    X(UNLESS_ISA, "unless $b is of class #c go to @a")                                               \
    X(ADD_IF_LT, "$e += #d; if $b < $c go to @a")                                                    \
    X(ADD_IF_LE, "$e += #d; if $b <= $c go to @a")                                                   \
    X(COUNT_UP, "if $b > $e go to @f; $b += #d; if $b <= $c go to @a")                               \
    X(NEW, "$a = new from pool #b")                                                                  \
    X(NEW_OBJECT, "$a = new from pool #b, of class #d")                                              \
    X(NEW_VECTOR, "$a = new vector of $b elements")                                                  \
    X(COLLECT, "collect garbage")                                                                    \
    X(WRITE_INTEGER, "write $a")                                                                     \
    X(WRITE_REAL, "write $a")                                                                        \
    X(WRITE_CHAR, "write $a")                                                                        \
    X(WRITE_STRING, "write $a")                                                                      \
    X(WRITE_PADDED, "write $a in #b columns")                                                        \
    X(WRITE_SCIENTIFIC, "write $a in #b columns with #c decimals")                                   \
    X(WRITE_LINE, "end the line")                                                                    \
    X(READ_INTEGER, "read $a")                                                                       \
    X(READ_REAL, "read $a")                                                                          \
    X(READ_CHAR, "read $a")                                                                          \
    X(READ_LINE, "read $a")                                                                          \
    X(PARSE_INTEGER, "$a = the number in $b")

#define LUCA_ENUMERATOR(name, meaning) OP_##name,
enum { LUCA_OPCODES(LUCA_ENUMERATOR) OPCODE_COUNT };

/* Operands that the meanings leave out: ENTER has its name's string in c; a null check has d set for an object;
 * an index has the element's size in f; CHECK_RANGE has its bounds in halves; COPY has d set if it moves
 * references; and whatever may collect has the end of the live slots in c. */
typedef struct {
    uint32_t op, line;
    int32_t a, b, c, d, e, f;
} luca_instruction;

typedef struct {
    luca_class info;
    size_t first_method;
} luca_class_entry;

typedef struct {
    size_t size;
    uint64_t references;
} luca_shape;

typedef struct {
    luca_instruction *code;
    size_t code_length;
    const char *const *strings;
    const luca_class_entry *classes;
    const int32_t *methods;
    const luca_shape *pools;
    size_t pool_count;
    size_t globals_size, first_root; /* no global before first_root holds a reference */
    int word_bits;
    uint64_t max_steps;
    void (*trace)(int32_t step, const void *stack_end);
} luca_bytecode;

__attribute__((noreturn)) void luca_interpret(const luca_bytecode *program);
