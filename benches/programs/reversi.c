#include <stdio.h>
typedef struct { long square, count, flip[20]; } Move;
typedef struct { long count; Move move[40]; } MoveList;
static long board[100];
static const long direction[8] = {1, 9, 10, 11, -1, -9, -10, -11};

static void try(long square, long player, Move *m) {
    m->square = square;
    m->count = 0;
    for (long d = 0; d < 8; d++) {
        long at = square + direction[d];
        while (board[at] == 3 - player) at += direction[d];
        if (board[at] == player)
            for (at -= direction[d]; at != square; at -= direction[d]) m->flip[m->count++] = at;
    }
}

static void generate(long player, MoveList *list) {
    list->count = 0;
    for (long square = 11; square <= 88; square++)
        if (board[square] == 0) {
            try(square, player, &list->move[list->count]);
            if (list->move[list->count].count > 0) list->count++;
        }
}

static void paint(const Move *m, long colour) {
    for (long i = 0; i < m->count; i++) board[m->flip[i]] = colour;
}

static long count(long player, long depth) {
    if (depth == 0) return 1;
    MoveList list;
    long games = 0;
    generate(player, &list);
    for (long i = 0; i < list.count; i++) {
        board[list.move[i].square] = player;
        paint(&list.move[i], player);
        games += count(3 - player, depth - 1);
        board[list.move[i].square] = 0;
        paint(&list.move[i], 3 - player);
    }
    return games;
}

int main(void) {
    long depth;
    if (scanf("%ld", &depth) != 1) return 1;
    for (long i = 0; i < 100; i++)
        if (i < 10 || i > 89 || i % 10 == 0 || i % 10 == 9) board[i] = -1;
    board[44] = board[55] = 2;
    board[45] = board[54] = 1;
    printf("%ld\n", count(1, depth));
}
