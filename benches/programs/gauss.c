#include <stdio.h>
enum { MAX = 150 };
typedef struct { long size; double a[MAX][MAX + 1]; } System;

static double absolute(double x) { return x < 0.0 ? -x : x; }

static void pivot(System *s, long column) {
    long best = column;
    double largest = 0.0;
    for (long i = column; i < s->size; i++) {
        double size = absolute(s->a[i][column]);
        if (size > largest) { largest = size; best = i; }
    }
    for (long i = column; i <= s->size; i++) {
        double saved = s->a[column][i];
        s->a[column][i] = s->a[best][i];
        s->a[best][i] = saved;
    }
}

static void solve(System *s, double *x) {
    for (long k = 0; k < s->size; k++) {
        pivot(s, k);
        for (long i = k + 1; i < s->size; i++) {
            double factor = s->a[i][k] / s->a[k][k];
            for (long j = k; j <= s->size; j++) s->a[i][j] -= factor * s->a[k][j];
        }
    }
    for (long i = s->size - 1; i >= 0; i--) {
        x[i] = s->a[i][s->size];
        for (long j = i + 1; j < s->size; j++) x[i] -= s->a[i][j] * x[j];
        x[i] /= s->a[i][i];
    }
}

int main(void) {
    static System system;
    static double x[MAX + 1];
    long rounds, seed = 23;
    double total = 0;
    if (scanf("%ld %ld", &system.size, &rounds) != 2) return 1;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 0; i < system.size; i++)
            for (long j = 0; j <= system.size; j++) {
                seed = seed * 48271 % 2147483647;
                system.a[i][j] = (double)(seed % 2001 - 1000);
            }
        solve(&system, x);
        total += x[0];
    }
    printf("%ld\n", (long)(total * 100.0));
}
