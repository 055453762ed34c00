/* Plays English draughts against itself, with a few random opening moves and then an alpha-beta search.
   The input is the number of games, the depth of the search and a seed. */
#include <stdbool.h>
#include <stdio.h>

enum { CELLS = 46, FIRST = 5, LAST = 40 };
enum { BLACK, WHITE, NOBODY, BORDER };
enum { MAX_MOVES = 64, MAX_TAKEN = 12, OPENING = 4, LONGEST_GAME = 100, WIN = 100000 };

/* The dark squares are numbered with gaps, so that every diagonal step is 4 or 5 and a border lies all round. */
struct square {
    long owner;
    bool king;
};
struct victim {
    long at;
    bool king;
};
struct move {
    long from, to;
    bool crowns;
    long taken;
    struct victim victim[MAX_TAKEN];
};
struct move_list {
    long count;
    struct move move[MAX_MOVES];
};

static const long step[4] = {4, 5, -4, -5};
static struct square board[CELLS];
static long advance[2][CELLS], centre[CELLS];
static long seed, nodes;

static long random_below(long limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static void set_up(void) {
    long n = 0;
    for (long s = 0; s < CELLS; s++) {
        board[s].king = false;
        if (s < FIRST || s > LAST || s % 9 == 0) {
            board[s].owner = BORDER;
            continue;
        }
        long row = n / 4;
        advance[BLACK][s] = row;
        advance[WHITE][s] = 7 - row;
        if (row >= 2 && row <= 5 && (n % 4 == 1 || n % 4 == 2)) centre[s] = 4;
        board[s].owner = row < 3 ? BLACK : row > 4 ? WHITE : NOBODY;
        n++;
    }
}

static void add(struct move_list *list, const struct move *path, long side, bool king, long to) {
    struct move *m = &list->move[list->count++];
    m->from = path->from;
    m->to = to;
    m->taken = path->taken;
    m->crowns = !king && advance[side][to] == 7;
    for (long i = 0; i < path->taken; i++) m->victim[i] = path->victim[i];
}

/* This extends a chain of jumps in every way it can. A man uses only the two steps that lead forward. */
static void jumps(struct move_list *list, struct move *path, long side, bool king, long at) {
    bool extended = false;
    for (long d = 0; d < 4; d++) {
        long over = at + step[d];
        if ((king || d / 2 == side) && board[over].owner == 1 - side && board[over + step[d]].owner == NOBODY) {
            path->victim[path->taken++] = (struct victim){over, board[over].king};
            board[over].owner = BORDER;
            jumps(list, path, side, king, over + step[d]);
            path->taken--;
            board[over].owner = 1 - side;
            extended = true;
        }
    }
    if (!extended && path->taken > 0) add(list, path, side, king, at);
}

/* Capturing is compulsory, so plain moves are listed only when there is no jump. */
static void generate(long side, struct move_list *list) {
    struct move path;
    list->count = 0;
    path.taken = 0;
    for (long s = FIRST; s <= LAST; s++) {
        if (board[s].owner != side) continue;
        path.from = s;
        board[s].owner = NOBODY;
        jumps(list, &path, side, board[s].king, s);
        board[s].owner = side;
    }
    if (list->count > 0) return;
    for (long s = FIRST; s <= LAST; s++) {
        if (board[s].owner != side) continue;
        path.from = s;
        for (long d = 0; d < 4; d++)
            if ((board[s].king || d / 2 == side) && board[s + step[d]].owner == NOBODY)
                add(list, &path, side, board[s].king, s + step[d]);
    }
}

static void make(const struct move *m, long side) {
    board[m->from].owner = NOBODY;
    board[m->to].owner = side;
    board[m->to].king = board[m->from].king || m->crowns;
    for (long i = 0; i < m->taken; i++) board[m->victim[i].at].owner = NOBODY;
}

static void unmake(const struct move *m, long side) {
    board[m->to].owner = NOBODY;
    board[m->from].owner = side;
    board[m->from].king = board[m->to].king && !m->crowns;
    for (long i = 0; i < m->taken; i++) board[m->victim[i].at] = (struct square){1 - side, m->victim[i].king};
}

static long evaluate(long side) {
    long score = 0;
    for (long s = FIRST; s <= LAST; s++) {
        long owner = board[s].owner, worth;
        if (owner != BLACK && owner != WHITE) continue;
        if (board[s].king) {
            worth = 150 + 2 * centre[s];
        } else {
            worth = 100 + 2 * advance[owner][s] + centre[s];
            if (advance[owner][s] == 0) worth += 8;
        }
        score += owner == side ? worth : -worth;
    }
    return score;
}

/* The search goes on past its depth for as long as a capture is pending. */
static long search(long side, long depth, long alpha, long beta) {
    struct move_list list;
    nodes++;
    generate(side, &list);
    if (list.count == 0) return -WIN - depth;
    if (depth <= 0 && list.move[0].taken == 0) return evaluate(side);
    for (long i = 0; i < list.count && alpha < beta; i++) {
        make(&list.move[i], side);
        long score = -search(1 - side, depth - 1, -beta, -alpha);
        unmake(&list.move[i], side);
        if (score > alpha) alpha = score;
    }
    return alpha;
}

static long choose(const struct move_list *list, long side, long depth) {
    long choice = 0, best = -2 * WIN;
    for (long i = 0; i < list->count; i++) {
        make(&list->move[i], side);
        long score = -search(1 - side, depth - 1, -2 * WIN, -best);
        unmake(&list->move[i], side);
        if (score > best) {
            best = score;
            choice = i;
        }
    }
    return choice;
}

static void play(long depth) {
    struct move_list list;
    long side = BLACK, ply = 0;
    set_up();
    for (;;) {
        generate(side, &list);
        if (list.count == 0 || ply == LONGEST_GAME) break;
        long choice = ply < OPENING ? random_below(list.count) : choose(&list, side, depth);
        make(&list.move[choice], side);
        side = 1 - side;
        ply++;
    }
    const char *result = list.count > 0 ? "drawn" : side == WHITE ? "black wins" : "white wins";
    printf("%s after %ld plies, balance %ld\n", result, ply, evaluate(BLACK));
}

int main(void) {
    long games, depth;
    if (scanf("%ld %ld %ld", &games, &depth, &seed) != 3) return 1;
    for (long game = 0; game < games; game++) play(depth);
    printf("nodes %ld\n", nodes);
}
