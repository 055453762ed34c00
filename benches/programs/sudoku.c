#include <stdbool.h>
#include <stdio.h>

static long grid[9][9], solutions, most, tries;

static bool fits(long row, long column, long digit) {
    for (long i = 0; i < 9; i++) {
        if (grid[row][i] == digit || grid[i][column] == digit) return false;
        if (grid[row / 3 * 3 + i / 3][column / 3 * 3 + i % 3] == digit) return false;
    }
    return true;
}

static void solve(long cell) {
    if (cell == 81) {
        solutions++;
        return;
    }
    for (long digit = 1; digit <= 9 && solutions < most; digit++) {
        if (!fits(cell / 9, cell % 9, digit)) continue;
        tries++;
        grid[cell / 9][cell % 9] = digit;
        solve(cell + 1);
        grid[cell / 9][cell % 9] = 0;
    }
}

int main(void) {
    if (scanf("%ld", &most) != 1) return 1;
    solve(0);
    printf("%ld\n", tries);
}
