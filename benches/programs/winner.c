#include <stdbool.h>
#include <stdio.h>
typedef struct { long cell[7][6], height[7]; } Board;

static long run(const Board *b, long x, long y, long dx, long dy) {
    long who = b->cell[x][y], n = 0;
    for (x += dx, y += dy; x >= 0 && x < 7 && y >= 0 && y < 6 && b->cell[x][y] == who; x += dx, y += dy) n++;
    return n;
}

static bool line(const Board *b, long x, long y, long dx, long dy) {
    return 1 + run(b, x, y, dx, dy) + run(b, x, y, -dx, -dy) >= 4;
}

static long search(Board *b, long who, long depth) {
    long wins = 0;
    for (long x = 0; x < 7; x++) {
        long y = b->height[x];
        if (y == 6) continue;
        b->cell[x][y] = who;
        b->height[x] = y + 1;
        if (line(b, x, y, 1, 0) || line(b, x, y, 0, 1) || line(b, x, y, 1, 1) || line(b, x, y, 1, -1)) wins++;
        else if (depth > 1) wins += search(b, 3 - who, depth - 1);
        b->cell[x][y] = 0;
        b->height[x] = y;
    }
    return wins;
}

int main(void) {
    static Board b;
    long depth;
    if (scanf("%ld", &depth) != 1) return 1;
    printf("%ld\n", search(&b, 1, depth));
}
