/* Assembles a program for a small stack machine and runs it. The input is the size of the machine's memory,
   then the program in the notation that assemble describes, ending with a full stop. */
#include <stdbool.h>
#include <stdio.h>

enum { MAX_CODE = 1000, MAX_LABELS = 100, MAX_STACK = 10000, MAX_CALLS = 1000, MAX_MEMORY = 500000 };
enum {
    PUSH, GET, PUT, JUMP, JUMP_IF_ZERO, CALL, ENTER, RETURN, LOAD, STORE, PRINT, HALT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, LESS, EQUAL, OPCODES
};
enum { RUNNING, HALTED, BAD_ADDRESS, ZERO_DIVISOR, TOO_DEEP };

struct instruction {
    long op, operand;
};
struct code {
    long length;
    struct instruction at[MAX_CODE];
};
struct frame {
    long pc, base;
};
struct state {
    long status, steps, pc, top, base, calls, size;
    long stack[MAX_STACK];
    struct frame frame[MAX_CALLS];
    long memory[MAX_MEMORY];
};

static const char mnemonic[] = "#gpjzcer@!wh+-*/%<=";

/* An instruction is one character, and those up to RETURN take a number after it. A colon and a number make
   a label. Any other character is skipped, so words in capitals serve as comments. */
static bool assemble(struct code *code) {
    long labels[MAX_LABELS] = {0}, n;
    code->length = 0;
    for (int c; (c = getchar()) != '.';) {
        if (c == EOF) return false;
        if (c == ':') {
            if (scanf("%ld", &n) != 1) return false;
            labels[n] = code->length;
            continue;
        }
        long op = 0;
        while (op < OPCODES && mnemonic[op] != c) op++;
        if (op == OPCODES) continue;
        struct instruction *in = &code->at[code->length++];
        in->op = op;
        if (op <= RETURN && scanf("%ld", &in->operand) != 1) return false;
    }
    for (long i = 0; i < code->length; i++) {
        struct instruction *in = &code->at[i];
        if (in->op == JUMP || in->op == JUMP_IF_ZERO || in->op == CALL) in->operand = labels[in->operand];
    }
    return true;
}

static void push(struct state *m, long value) { m->stack[m->top++] = value; }
static long pop(struct state *m) { return m->stack[--m->top]; }

/* Locals lie at the base of a frame and above it; arguments lie just below. */
static void transfer(struct state *m, long op, long operand) {
    switch (op) {
    case PUSH: push(m, operand); break;
    case GET: push(m, m->stack[m->base + operand]); break;
    default: m->stack[m->base + operand] = pop(m);
    }
}

/* The operand of ENTER is the number of locals, and that of RETURN is the number of arguments. */
static void control(struct state *m, long op, long operand) {
    switch (op) {
    case JUMP:
        m->pc = operand;
        break;
    case JUMP_IF_ZERO:
        if (pop(m) == 0) m->pc = operand;
        break;
    case CALL:
        if (m->calls == MAX_CALLS) {
            m->status = TOO_DEEP;
            break;
        }
        m->frame[m->calls++] = (struct frame){m->pc, m->base};
        m->pc = operand;
        m->base = m->top;
        break;
    case ENTER:
        for (long i = 0; i < operand; i++) push(m, 0);
        break;
    default: {
        long value = pop(m);
        m->top = m->base - operand;
        push(m, value);
        m->calls--;
        m->pc = m->frame[m->calls].pc;
        m->base = m->frame[m->calls].base;
    }
    }
}

static void service(struct state *m, long op) {
    if (op == LOAD || op == STORE) {
        long address = pop(m);
        if (address < 0 || address >= m->size) m->status = BAD_ADDRESS;
        else if (op == LOAD) push(m, m->memory[address]);
        else m->memory[address] = pop(m);
    } else if (op == PRINT) {
        printf("%ld\n", pop(m));
    } else {
        m->status = HALTED;
    }
}

static void calculate(struct state *m, long op) {
    long b = pop(m), a = pop(m), result = 0;
    switch (op) {
    case ADD: result = a + b; break;
    case SUBTRACT: result = a - b; break;
    case MULTIPLY: result = a * b; break;
    case LESS: result = a < b; break;
    case EQUAL: result = a == b; break;
    default:
        if (b == 0) m->status = ZERO_DIVISOR;
        else result = op == DIVIDE ? a / b : a % b;
    }
    push(m, result);
}

static void run(struct state *m, const struct code *code) {
    while (m->status == RUNNING) {
        struct instruction in = code->at[m->pc++];
        m->steps++;
        if (in.op <= PUT) transfer(m, in.op, in.operand);
        else if (in.op <= RETURN) control(m, in.op, in.operand);
        else if (in.op <= HALT) service(m, in.op);
        else calculate(m, in.op);
    }
}

int main(void) {
    static struct code code;
    static struct state machine;
    if (scanf("%ld", &machine.size) != 1 || !assemble(&code)) return 1;
    run(&machine, &code);
    if (machine.status == HALTED) printf("halted");
    else printf("fault %ld", machine.status);
    printf(" at %ld after %ld steps\n", machine.pc - 1, machine.steps);
}
