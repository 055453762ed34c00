/* The memory of interpreter.c, and its collector, which marks and sweeps. */

enum { MOST_VARIABLES = 1 << 17, MOST_ON_THE_STACK = 1000 };

/* An address is a block and an offset. Any other value has no block, so the collector needs no types. */
typedef struct {
    struct Block *block;
    union {
        Integer integer;
        Real real;
        const char *text;
        int offset;
    };
} Cell;

typedef struct Block {
    struct Block *next;
    int type, size, is_marked;
    Cell cells[];
} Block;

/* The globals come first, and then the frames. */
static Block *variables;
static int variables_used, globals_size;
static Cell stack[MOST_ON_THE_STACK];
static int stack_used;
static Block *objects, *freed;
static long long heap_used;

static Cell integer(Integer value) { return (Cell){.integer = value}; }

static Cell real(Real value) { return (Cell){.real = value}; }

static Cell address(Block *block, int offset) { return (Cell){.block = block, .offset = offset}; }

static Cell *at(Cell place) {
    if (!place.block || place.offset < 0 || place.offset >= place.block->size) fatal("bad address");
    return &place.block->cells[place.offset];
}

static void push(Cell value) {
    if (stack_used == (slip("stack of six values") ? 6 : slip("stack of 64 values") ? 64 : MOST_ON_THE_STACK))
        fatal("the stack is full");
    stack[stack_used++] = value;
}

static Cell *top(void) { return &stack[stack_used - 1]; }

static Cell pop(void) { return stack[--stack_used]; }

/* Gives the offset of the first of so many cells. */
static int reserve(int count) {
    if (variables_used + count > (slip("64 words of memory") ? 64 : MOST_VARIABLES)) fatal("memory is full");
    memset(&variables->cells[variables_used], 0, count * sizeof(Cell));
    variables_used += count;
    return variables_used - count;
}

static void start_memory(int globals) {
    variables = calloc(1, sizeof(Block) + MOST_VARIABLES * sizeof(Cell));
    variables->size = MOST_VARIABLES;
    variables->is_marked = 1;
    globals_size = globals;
    reserve(globals);
}

static Cell allocate(int type) {
    Row *row = symbols[type];
    int size = is(word(row, 5), "ClassType") ? number(row, 9) : size_of(number(row, 6));
    if (slip("objects of one word")) size = 1;
    heap_used += size;
    /* A leak soon fills a heap of this size. Without it, the heap takes all the memory that it can get. */
    if (heap_used > 1 << 20 && !slip("gc does nothing, and the heap grows")) fatal("the heap is full");
    Block **link = &freed;
    while (*link && (*link)->size != size) link = &(*link)->next;
    Block *block = *link;
    if (block) *link = block->next;
    else block = calloc(1, sizeof(Block) + size * sizeof(Cell));
    if (!block) fatal("out of memory");
    *block = (Block){.next = objects, .type = type, .size = size};
    if (!slip("new does not clear")) memset(block->cells, 0, size * sizeof(Cell));
    objects = block;
    return address(block, 0);
}

static void mark(Cell *cells, int count, int nesting) {
    if (nesting > (slip("short mark stack") ? 500 : 100000)) fatal("the mark stack is full");
    for (int i = 0; i < count; i++) {
        Block *block = cells[i].block;
        if (!block || block == variables || (block->is_marked && !slip("cycles followed for ever"))) continue;
        if (cells[i].offset != 0 && slip("inner addresses are no roots")) continue;
        block->is_marked = 1;
        mark(block->cells, slip("only first fields traced") ? 1 : block->size, nesting + 1);
    }
}

/* So a cycle is never freed, as when references are counted. */
static void mark_all_that_is_pointed_at(void) {
    for (Block *block = objects; block; block = block->next) mark(block->cells, block->size, 0);
}

static void sweep(void) {
    for (Block **link = &objects; *link;) {
        Block *block = *link;
        if (block->is_marked) {
            block->is_marked = slip("marks never cleared");
            link = &block->next;
        } else {
            *link = block->next;
            block->next = freed;
            freed = block;
            heap_used -= block->size;
        }
    }
}

static void collect(int top_frame) {
    if (slip("gc does nothing") || slip("gc does nothing, and the heap grows")) return;
    int first_root = slip("only the top frame has roots") ? top_frame : globals_size;
    Cell *locals = &variables->cells[first_root];
    int local_count = variables_used - first_root;
    for (int i = 0; i < local_count && slip("gc wipes local pointers"); i++)
        if (locals[i].block) locals[i] = integer(0);

    if (!slip("globals are no roots")) mark(variables->cells, globals_size, 0);
    if (!slip("frames have no roots")) mark(locals, local_count, 0);
    if (!slip("the stack has no roots")) mark(stack, stack_used, 0);
    if (slip("cycles never freed")) mark_all_that_is_pointed_at();
    sweep();
}
