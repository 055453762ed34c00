#include <stdio.h>
enum { MAX = 200 };
static struct { long rows, columns, wall[MAX][MAX], steps[MAX][MAX]; } grid;
static struct { long head, tail; struct { long row, column; } cell[MAX * MAX]; } queue;

static void visit(long row, long column, long steps) {
    if (row < 0 || row >= grid.rows || column < 0 || column >= grid.columns) return;
    if (grid.wall[row][column] != 0 || grid.steps[row][column] >= 0) return;
    grid.steps[row][column] = steps;
    queue.cell[queue.tail].row = row;
    queue.cell[queue.tail].column = column;
    queue.tail++;
}

static long flood(long row, long column) {
    for (long r = 0; r < grid.rows; r++)
        for (long c = 0; c < grid.columns; c++) grid.steps[r][c] = -1;
    long farthest = 0;
    queue.head = queue.tail = 0;
    visit(row, column, 0);
    while (queue.head < queue.tail) {
        long r = queue.cell[queue.head].row, c = queue.cell[queue.head].column;
        queue.head++;
        farthest = grid.steps[r][c];
        visit(r - 1, c, farthest + 1);
        visit(r + 1, c, farthest + 1);
        visit(r, c - 1, farthest + 1);
        visit(r, c + 1, farthest + 1);
    }
    return farthest;
}

int main(void) {
    long starts, seed = 17, total = 0;
    if (scanf("%ld %ld %ld", &grid.rows, &grid.columns, &starts) != 3) return 1;
    for (long i = 0; i < grid.rows; i++)
        for (long j = 0; j < grid.columns; j++) {
            seed = seed * 48271 % 2147483647;
            if (seed % 100 < 25) grid.wall[i][j] = 1;
        }
    for (long i = 1; i <= starts; i++) total += flood(i * 7 % grid.rows, i * 13 % grid.columns);
    printf("%ld\n", total);
}
