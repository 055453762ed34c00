/* The one definition of the bytecode's instructions. build.rs makes the Rust side from these two tables. */
#pragma once
#include "base.h"

/* A format names the operands of a group of opcodes. Each operand has 32 bits, and one of four kinds:
 *   SLOT    the offset of a slot in the frame
 *   RESULT  the same, for a slot that the instruction does nothing to but set
 *   NUMBER  the value itself
 *   TARGET  the instruction to go on with
 * Whatever may collect garbage has a `point`, which says what is live there. */
#define LUCA_FORMATS(FORMAT, SLOT, RESULT, NUMBER, TARGET)                                                   \
    FORMAT(enter, NUMBER(frame_size) NUMBER(locals_size) NUMBER(name) NUMBER(first_root) NUMBER(root_count)) \
    FORMAT(call, NUMBER(callee) NUMBER(frame) NUMBER(point))                                                 \
    FORMAT(count, NUMBER(counter))                                                                           \
    FORMAT(set, RESULT(result) NUMBER(low_half) NUMBER(high_half))                                           \
    FORMAT(string, RESULT(result) NUMBER(number))                                                            \
    FORMAT(unary, RESULT(result) SLOT(operand))                                                              \
    FORMAT(binary, RESULT(result) SLOT(left) SLOT(right))                                                    \
    FORMAT(immediate, RESULT(result) SLOT(left) NUMBER(right))                                               \
    FORMAT(copy, SLOT(to) SLOT(from) NUMBER(size) NUMBER(has_references))                                    \
    FORMAT(load, RESULT(result) SLOT(base) NUMBER(offset) NUMBER(is_object))                                 \
    FORMAT(store, SLOT(value) SLOT(base) NUMBER(offset) NUMBER(is_object))                                   \
    FORMAT(element, RESULT(result) SLOT(base) NUMBER(offset) SLOT(index) NUMBER(count) NUMBER(size))         \
    FORMAT(store_element, SLOT(value) SLOT(base) NUMBER(offset) SLOT(index) NUMBER(count) NUMBER(size))      \
    FORMAT(vector_index, RESULT(result) SLOT(vector) SLOT(index) NUMBER(size))                               \
    FORMAT(check_null, SLOT(base) NUMBER(is_object))                                                         \
    FORMAT(check_range, SLOT(value) NUMBER(least_low) NUMBER(least_high) NUMBER(most_low) NUMBER(most_high)) \
    FORMAT(check_class, SLOT(object) NUMBER(class_number))                                                   \
    FORMAT(jump, TARGET(target))                                                                             \
    FORMAT(branch, TARGET(target) SLOT(left) SLOT(right))                                                    \
    FORMAT(branch_immediate, TARGET(target) SLOT(left) NUMBER(right))                                        \
    FORMAT(add_and_branch, TARGET(target) SLOT(left) SLOT(right) NUMBER(step) SLOT(counter))                 \
    FORMAT(count_up, TARGET(target) SLOT(counter) SLOT(limit) NUMBER(step) SLOT(edge) TARGET(exit))          \
    FORMAT(allocate, RESULT(result) NUMBER(pool) NUMBER(class_number) NUMBER(point))                         \
    FORMAT(new_vector, RESULT(result) SLOT(length) NUMBER(pools) NUMBER(point))                              \
    FORMAT(collect, NUMBER(point))                                                                           \
    FORMAT(consume, SLOT(value))                                                                             \
    FORMAT(formatted, SLOT(value) NUMBER(width) NUMBER(decimals))                                            \
    FORMAT(read, RESULT(result))                                                                             \
    FORMAT(read_line, RESULT(result) NUMBER(point))

/* Each opcode has its format, or `bare` for none, and its meaning for a reader of listings. */
#define LUCA_OPCODES(OPCODE)                                                                                  \
    OPCODE(ENTER, enter, "a frame of {frame_size} bytes, of which {locals_size} are locals")                  \
    OPCODE(CALL, call, "call {callee} with its frame at {frame}")                                             \
    OPCODE(CALL_METHOD, call, "call method {callee} with its frame at {frame}")                               \
    OPCODE(RETURN, bare, "return")                                                                            \
    OPCODE(HALT, bare, "end the program")                                                                     \
    OPCODE(EXIT, consume, "end the program with status {value}")                                              \
    OPCODE(STEP, bare, "count one LVM instruction, against the limit")                                        \
    OPCODE(COUNT, count, "add 1 to counter {counter} of the profile")                                         \
    OPCODE(MOVE, unary, "{result} = {operand}")                                                               \
    OPCODE(SET, set, "{result} = the value with halves {low_half} and {high_half}")                           \
    OPCODE(STRING, string, "{result} = string {number}")                                                      \
    OPCODE(ADDRESS, immediate, "{result} = {left} + {right} bytes")                                           \
    OPCODE(COPY, copy, "copy {size} bytes from [{from}] to [{to}]")                                           \
    OPCODE(LOAD, load, "{result} = [{base} + {offset}]")                                                      \
    OPCODE(LOAD_BYTE, load, "{result} = byte [{base} + {offset}]")                                            \
    OPCODE(STORE, store, "[{base} + {offset}] = {value}")                                                     \
    OPCODE(STORE_BYTE, store, "byte [{base} + {offset}] = {value}")                                           \
    OPCODE(STORE_REFERENCE, store, "[{base} + {offset}] = {value}, and tell the collector")                   \
    OPCODE(INDEX, element, "{result} = address of ({base} + {offset})[{index} of {count}]")                   \
    OPCODE(LOAD_ELEMENT, element, "{result} = ({base} + {offset})[{index} of {count}]")                       \
    OPCODE(LOAD_ELEMENT_BYTE, element, "{result} = byte ({base} + {offset})[{index} of {count}]")             \
    OPCODE(STORE_ELEMENT, store_element, "({base} + {offset})[{index} of {count}] = {value}")                 \
    OPCODE(STORE_ELEMENT_BYTE, store_element, "byte ({base} + {offset})[{index} of {count}] = {value}")       \
    OPCODE(VECTOR_INDEX, vector_index, "{result} = address of vector {vector}[{index}]")                      \
    OPCODE(CHECK_NULL, check_null, "fault if {base} is null")                                                 \
    OPCODE(CHECK_RANGE, check_range, "fault if {value} is out of range")                                      \
    OPCODE(CHECK_CLASS, check_class, "fault unless {object} is of class {class_number}")                      \
    OPCODE(ADD, binary, "{result} = {left} + {right}")                                                        \
    OPCODE(SUBTRACT, binary, "{result} = {left} - {right}")                                                   \
    OPCODE(MULTIPLY, binary, "{result} = {left} * {right}")                                                   \
    OPCODE(DIVIDE, binary, "{result} = {left} / {right}")                                                     \
    OPCODE(REMAINDER, binary, "{result} = {left} % {right}")                                                  \
    OPCODE(ADD_CONSTANT, immediate, "{result} = {left} + {right}")                                            \
    OPCODE(MULTIPLY_CONSTANT, immediate, "{result} = {left} * {right}")                                       \
    OPCODE(DIVIDE_CONSTANT, immediate, "{result} = {left} / {right}")                                         \
    OPCODE(REMAINDER_CONSTANT, immediate, "{result} = {left} % {right}")                                      \
    OPCODE(DIVIDE_BY_POWER, immediate, "{result} = {left} / 2^{right}")                                       \
    OPCODE(REMAINDER_BY_POWER, immediate, "{result} = {left} % 2^{right}")                                    \
    OPCODE(WRAP, unary, "{result} = {operand} in 32 bits")                                                    \
    OPCODE(REAL_ADD, binary, "{result} = {left} + {right}")                                                   \
    OPCODE(REAL_SUBTRACT, binary, "{result} = {left} - {right}")                                              \
    OPCODE(REAL_MULTIPLY, binary, "{result} = {left} * {right}")                                              \
    OPCODE(REAL_DIVIDE, binary, "{result} = {left} / {right}")                                                \
    OPCODE(REAL_NEGATE, unary, "{result} = -{operand}")                                                       \
    OPCODE(ROUND, unary, "{result} = {operand} in 32 bits")                                                   \
    OPCODE(FLOAT, unary, "{result} = {operand} as a REAL")                                                    \
    OPCODE(FLOOR, unary, "{result} = {operand} rounded down")                                                 \
    OPCODE(JUMP, jump, "go to {target}")                                                                      \
    OPCODE(IF_EQ, branch, "if {left} == {right} go to {target}")                                              \
    OPCODE(IF_NE, branch, "if {left} != {right} go to {target}")                                              \
    OPCODE(IF_LT, branch, "if {left} < {right} go to {target}")                                               \
    OPCODE(IF_LE, branch, "if {left} <= {right} go to {target}")                                              \
    OPCODE(IF_EQ_CONSTANT, branch_immediate, "if {left} == {right} go to {target}")                           \
    OPCODE(IF_NE_CONSTANT, branch_immediate, "if {left} != {right} go to {target}")                           \
    OPCODE(IF_LT_CONSTANT, branch_immediate, "if {left} < {right} go to {target}")                            \
    OPCODE(IF_GE_CONSTANT, branch_immediate, "if {left} >= {right} go to {target}")                           \
    OPCODE(IF_GT_CONSTANT, branch_immediate, "if {left} > {right} go to {target}")                            \
    OPCODE(IF_LE_CONSTANT, branch_immediate, "if {left} <= {right} go to {target}")                           \
    OPCODE(IF_REAL_EQ, branch, "if {left} == {right} go to {target}")                                         \
    OPCODE(IF_REAL_LT, branch, "if {left} < {right} go to {target}")                                          \
    OPCODE(IF_REAL_LE, branch, "if {left} <= {right} go to {target}")                                         \
    OPCODE(IF_ISA, branch_immediate, "if {left} is of class {right} go to {target}")                          \
    OPCODE(UNLESS_REAL_EQ, branch, "unless {left} == {right} go to {target}")                                 \
    OPCODE(UNLESS_REAL_LT, branch, "unless {left} < {right} go to {target}")                                  \
    OPCODE(UNLESS_REAL_LE, branch, "unless {left} <= {right} go to {target}")                                 \
    OPCODE(UNLESS_ISA, branch_immediate, "unless {left} is of class {right} go to {target}")                  \
    OPCODE(ADD_IF_LT, add_and_branch, "{counter} += {step}; if {left} < {right} go to {target}")              \
    OPCODE(ADD_IF_LE, add_and_branch, "{counter} += {step}; if {left} <= {right} go to {target}")             \
    OPCODE(COUNT_UP, count_up, "past {edge} go to {exit}; {counter} += {step}; up to {limit} go to {target}") \
    OPCODE(NEW, allocate, "{result} = new from pool {pool}")                                                  \
    OPCODE(NEW_OBJECT, allocate, "{result} = new from pool {pool}, of class {class_number}")                  \
    OPCODE(NEW_VECTOR, new_vector, "{result} = new vector of {length} elements")                              \
    OPCODE(COLLECT, collect, "collect garbage")                                                               \
    OPCODE(WRITE_INTEGER, consume, "write {value}")                                                           \
    OPCODE(WRITE_REAL, consume, "write {value}")                                                              \
    OPCODE(WRITE_CHAR, consume, "write {value}")                                                              \
    OPCODE(WRITE_STRING, consume, "write {value}")                                                            \
    OPCODE(WRITE_PADDED, formatted, "write {value} in {width} columns")                                       \
    OPCODE(WRITE_SCIENTIFIC, formatted, "write {value} in {width} columns with {decimals} decimals")          \
    OPCODE(WRITE_LINE, bare, "end the line")                                                                  \
    OPCODE(READ_INTEGER, read, "read {result}")                                                               \
    OPCODE(READ_REAL, read, "read {result}")                                                                  \
    OPCODE(READ_CHAR, read, "read {result}")                                                                  \
    OPCODE(AT_END, read, "{result} = whether only white space is left to read")                               \
    OPCODE(READ_LINE, read_line, "read {result}")                                                             \
    OPCODE(PARSE_INTEGER, unary, "{result} = the number in {operand}")

#define LUCA_ENUMERATOR(name, format, meaning) OP_##name,
enum { LUCA_OPCODES(LUCA_ENUMERATOR) OPCODE_COUNT };

#define LUCA_OPERAND(name) int32_t name;
#define LUCA_OPERANDS(format, operands) struct { operands } format;
typedef struct {
    _Alignas(8) uint32_t op;
    uint32_t line;
    union {
        LUCA_FORMATS(LUCA_OPERANDS, LUCA_OPERAND, LUCA_OPERAND, LUCA_OPERAND, LUCA_OPERAND)
    };
} luca_instruction;
