#include <stdio.h>
typedef double Matrix[200][200];
static Matrix chain, power, next;
static long n;

static void add_row(double *row, double factor, long k) {
    for (long j = 0; j < n; j++) row[j] += factor * chain[k][j];
}

static void multiply(Matrix a, Matrix product) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) product[i][j] = 0.0;
        for (long k = 0; k < n; k++) add_row(product[i], a[i][k], k);
    }
}

int main(void) {
    long steps;
    double share;
    if (scanf("%ld %ld %lf", &n, &steps, &share) != 3) return 1;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) chain[i][j] = i < j ? share * 1.25 : share * 0.75;
        power[i][i] = 1.0;
    }
    for (long step = 0; step < steps; step++) { multiply(power, next); multiply(next, power); }
    printf("%15.5E\n", power[0][n - 1]);
}
