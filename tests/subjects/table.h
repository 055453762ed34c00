/* The S-expression that interpreter.c reads, and the symbol table in it. */

enum { MOST_SYMBOLS = 1000, OBJECT = 11, MAIN = 14 };

/* It is either a word, or a list of items. */
typedef struct Row {
    char *word;
    long long number;
    struct Row *items;
    int count;
} Row;

static Row *symbols[MOST_SYMBOLS];

static const char *word(Row *row, int column) { return row->items[column].word; }

static long long number(Row *row, int column) { return row->items[column].number; }

static Row read_row(void) {
    char text[256] = "";
    Row row = {0};
    if (scanf(" %1[(]", text) == 1) {
        while (scanf(" %1[)]", text) == 0) {
            row.items = realloc(row.items, ++row.count * sizeof(Row));
            row.items[row.count - 1] = read_row();
        }
    } else if (scanf("\"%255[^\"]\"", text) == 1 || scanf("%255[^() \n]", text) == 1) {
        row.word = strdup(text);
        row.number = atoll(text);
    } else {
        fatal("bad LVM");
    }
    return row;
}

static void enter_symbols(Row *table) {
    for (int i = 0; i < table->count; i++) {
        int id = number(&table->items[i], 0);
        if (id >= (slip("few symbols") ? 100 : MOST_SYMBOLS)) fatal("too many symbols");
        symbols[id] = &table->items[i];
    }
}

/* The size is the last column of a type's row, except for a class. */
static int size_of(int type) {
    Row *row = symbols[type];
    return number(row, is(word(row, 5), "ClassType") ? 8 : row->count - 1);
}
