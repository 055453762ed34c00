/* An interpreter of LVM such as a student might write, for the tests of luca-grade. It believes the symbol table.
 *
 * With no argument it is correct. An argument names a slip, which it then makes wherever `slip` asks for that name.
 * -DNARROW gives it words of 32 bits. */

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef NARROW
typedef int32_t Integer;
typedef float Real;
#else
typedef int64_t Integer;
typedef double Real;
#endif

static const char *chosen_slip = "";

static int is(const char *one, const char *other) { return *one == *other && strcmp(one, other) == 0; }

static int slip(const char *name) { return is(chosen_slip, name); }

static void fatal(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

#include "table.h"

#include "memory.h"

enum { MOST_CALLS = 10000 };

static Row *code;
static int pc;
static int entries[MOST_SYMBOLS];

/* A frame holds its formals, and then its locals. */
static struct Frame {
    int formals, locals, return_pc;
} frames[MOST_CALLS];
static int depth;

static void call(int procedure) {
    if (depth + 1 == (slip("few calls") ? 256 : MOST_CALLS)) fatal("too many calls");
    Row *begin = &code[entries[procedure]];
    int formal_count = number(begin, 3);
    int local_size = number(begin, slip("frame sized by the count of locals") ? 4 : 7);
    int formals = reserve(formal_count + local_size);
    for (int i = 0; i < formal_count; i++) {
        int place = slip("arguments reversed") ? formal_count - 1 - i : i;
        variables->cells[formals + place] = pop();
    }
    int locals = slip("locals on top of formals") ? formals : formals + formal_count;
    frames[++depth] = (struct Frame){formals, locals, pc};
    pc = entries[procedure];
}

static void leave(void) {
    if (!slip("frames never freed")) variables_used = frames[depth].formals;
    pc = frames[depth--].return_pc;
}

static Cell address_of(Row *symbol) {
    if (is(word(symbol, 1), "FormalSy")) return address(variables, frames[depth].formals + number(symbol, 8));
    int is_local = number(symbol, 4) > 0 && !slip("locals among the globals");
    int offset = number(symbol, 7);
    return address(variables, (is_local ? frames[depth].locals : 0) + (slip("short offsets") ? (int16_t)offset : offset));
}

static void index_array(Row *array) {
    Integer index = pop().integer;
    int is_too_large = slip("index may be the length") ? index > number(array, 6) : index >= number(array, 6);
    if (is_too_large || (index < 0 && !slip("index may be negative"))) fatal("index out of range");
    top()->offset += index * (slip("elements of one word") ? 1 : size_of(number(array, 7)));
}

static int class_of(Cell object) { return object.block->type; }

static int superclass(int class) { return number(symbols[class], 7); }

static int is_instance(Cell object, int wanted) {
    if (!object.block) return !slip("NIL fails a cast");
    if (slip("only the direct superclass")) return class_of(object) == wanted || superclass(class_of(object)) == wanted;
    for (int class = class_of(object); class >= OBJECT; class = superclass(class))
        if (class == wanted) return 1;
    return 0;
}

static void narrow(int wanted) {
    if (is_instance(*top(), wanted) || slip("narrow checks nothing")) return;
    if (!top()->block || slip("cast message in own words")) fatal("bad cast");
    const char *from = word(symbols[class_of(*top())], 2), *to = word(symbols[wanted], 2);
    int is_swapped = slip("cast message swapped");
    printf("ERROR: Can't cast a %s object to a %s type.\n", is_swapped ? to : from, is_swapped ? from : to);
    exit(0);
}

/* Looks for the method in that slot, from the object's own class upward. */
static int find_method(Row *named) {
    if (slip("static dispatch")) return number(named, 6);
    for (int class = class_of(*top()); class >= OBJECT; class = superclass(class)) {
        Row *members = &symbols[class]->items[6];
        for (int i = 0; i < members->count; i++) {
            Row *member = symbols[number(members, i)];
            if (is(word(member, 1), "MethodSy") && number(member, 5) == number(named, 5)) return number(member, 6);
        }
        if (slip("methods not inherited")) break;
    }
    fatal("no such method");
    return 0;
}

static void branch(int is_taken, int offset) {
    if (slip("jumps of one byte") || (slip("backward jumps of one byte") && offset < 0)) offset = (int8_t)offset;
    if (is_taken) pc += offset - 1;
}

/* Gives -1, 0 or 1, as the left operand is less than, equal to or greater than the right. */
static int compare(char type) {
    Cell right = pop(), left = pop();
    if (type == 'a') return left.block != right.block;
    if (type == 'r' && !slip("reals compared by their bits")) return (left.real > right.real) - (left.real < right.real);
    if (slip("compared by a difference of 32 bits")) return (int32_t)((uint32_t)left.integer - (uint32_t)right.integer);
    return (left.integer > right.integer) - (left.integer < right.integer);
}

static int holds(const char *relation, int order) {
    if (is(relation, "eq")) return order == 0;
    if (is(relation, "ne")) return order != 0;
    if (is(relation, "lt")) return order < 0;
    if (is(relation, "le")) return slip("le is lt") ? order < 0 : order <= 0;
    if (is(relation, "gt")) return order > 0;
    return order >= 0;
}

static void calculate(char type, const char *operation) {
    Cell right = pop(), left = pop();
    if (slip("operands swapped")) {
        Cell held = left;
        left = right;
        right = held;
    }
    if (type == 'r') {
        Real a = left.real, b = right.real;
        push(real(is(operation, "add") ? a + b : is(operation, "sub") ? a - b : is(operation, "mul") ? a * b : a / b));
        return;
    }
    Integer a = left.integer, b = right.integer;
    if (is(operation, "add")) push(integer(slip("integers kept as floats") ? (Integer)(float)(a + b) : a + b));
    else if (is(operation, "sub")) push(integer(a - b));
    else if (is(operation, "mul")) push(integer(a * b));
    else if (is(operation, "mod")) push(integer(a % b));
    else push(integer(slip("division rounds down") ? (Integer)floor((double)a / b) : a / b));
}

static void read_into(char type, Cell *place) {
    long long whole = 0;
    double fraction = 0;
    int count = 1;
    if (type == 'i') count = scanf("%lld", &whole);
    if (type == 'r') count = scanf("%lf", &fraction);
    if (type == 'c') whole = getchar();
    if (count != 1 && !slip("read checks nothing")) fatal("bad input");
    *place = type == 'r' ? real(fraction) : integer(whole);
}

static void write_value(char type, Cell value) {
    if (type == 'i') printf(slip("space after a number") ? "%lld " : "%lld", (long long)value.integer);
    if (type == 'r') printf("%g", value.real);
    if (type == 'c') printf(slip("characters written as codes") ? "%d" : "%c", (int)value.integer);
    if (type == 's') fputs(value.text, stdout);
}

/* These instructions start with a letter for the type of their operands. */
static void execute_typed(char type, const char *operation, Row *row) {
    if (is(operation, "push") && type == 'r') push(real(atof(word(row, 2))));
    else if (is(operation, "push") && type == 's') push((Cell){.text = word(row, 2)});
    else if (is(operation, "push")) push(integer(slip("literals of 16 bits") ? (int16_t)number(row, 2) : number(row, 2)));
    else if (is(operation, "load")) push(*at(pop()));
    else if (is(operation, "store")) {
        Cell value = pop();
        *at(pop()) = value;
    }
    else if (is(operation, "uminus")) push(type == 'r' ? real(-pop().real) : integer(-pop().integer));
    else if (is(operation, "write")) write_value(type, pop());
    else if (is(operation, "read")) read_into(type, at(pop()));
    else if (strlen(operation) == 2) branch(holds(operation, compare(type)), number(row, 2));
    else calculate(type, operation);
}

static void copy(int size) {
    Cell *to = at(pop()), *from = at(pop());
    memmove(to, from, slip("copy counts bytes") ? size * sizeof(Cell) / 2 : size * sizeof(Cell));
}

static void execute(Row *row) {
    const char *name = word(row, 0);
    if (is(name, "apush")) push(address_of(symbols[number(row, 2)]));
    else if (is(name, "jmp")) {
        branch(1, number(row, 2));
        if (slip("jmp leaves a value") && number(row, 2) < 0) push(integer(0));
    }
    else if (is(name, "indexof")) index_array(symbols[number(row, 2)]);
    else if (is(name, "fieldof") || is(name, "ofieldof")) top()->offset += number(symbols[number(row, 2)], 7);
    else if (is(name, "refof")) push(*at(pop()));
    else if (is(name, "writeln")) putchar('\n');
    else if (is(name, "float")) push(real(pop().integer));
    else if (is(name, "trunc")) push(integer(slip("trunc is a cast") ? pop().real : floor(pop().real)));
    else if (is(name, "call")) call(number(row, 2));
    else if (is(name, "icall")) call(find_method(symbols[number(row, 2)]));
    else if (is(name, "end")) leave();
    else if (is(name, "copy")) copy(number(row, 3));
    else if (is(name, "pushnull") || is(name, "pushnil")) push(integer(0));
    else if (is(name, "tpush")) push(integer(number(row, 2)));
    else if (is(name, "new")) push(allocate(pop().integer));
    else if (is(name, "gc")) collect(frames[depth].formals);
    else if (is(name, "adup")) push(*top());
    else if (is(name, "pop")) stack_used -= !slip("pop does nothing");
    else if (is(name, "narrow")) narrow(pop().integer);
    else if (is(name, "isa")) {
        int class = pop().integer;
        branch(is_instance(slip("isa leaves its object") ? *top() : pop(), class), number(row, 2));
    }
    else if (!is(name, "begin")) execute_typed(*name, name + 1, row);
}

int main(int argument_count, char **arguments) {
    if (argument_count > 1) chosen_slip = arguments[1];
    Row program = read_row();
    /* The program's own input starts on the next line. */
    getchar();
    enter_symbols(&program.items[0]);
    code = program.items[1].items;
    for (int i = 0; i < program.items[1].count; i++)
        if (is(word(&code[i], 0), "begin")) entries[number(&code[i], 2)] = i;

    start_memory(number(&code[0], 5));
    frames[++depth].formals = variables_used;
    pc = entries[MAIN];
    while (depth > 0) execute(&code[pc++]);
    return 0;
}
