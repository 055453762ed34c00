#include <stdio.h>

typedef double matrix[300][300];
static matrix first, second, third;

static void multiply(matrix a, matrix b, matrix c, long n) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            double sum = 0;
            for (long k = 0; k < n; k++) sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
    }
}

int main(void) {
    long n, rounds;
    if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            first[i][j] = i + j;
            second[i][j] = (double)(i * j % 3) / n;
        }
    }
    for (long i = 0; i < rounds; i++) {
        multiply(first, second, third, n);
        multiply(third, second, first, n);
    }
    printf("%f\n", first[n / 2][n - 1]);
}
