#include <stdio.h>

static double root(double x) {
    double r = 1;
    for (int i = 0; i < 4; i++) r = (r + x / r) / 2;
    return r;
}

static void slope(const double *s, double *d) {
    double r = root(s[0] * s[0] + s[1] * s[1]);
    d[0] = s[2];
    d[1] = s[3];
    d[2] = -s[0] / (r * r * r);
    d[3] = -s[1] / (r * r * r);
}

static void along(const double *s, const double *d, double h, double *t) {
    for (int i = 0; i < 4; i++) t[i] = s[i] + h * d[i];
}

static void step(double *s, double h) {
    double a[4], b[4], c[4], d[4], t[4];
    slope(s, a);
    along(s, a, h / 2, t);
    slope(t, b);
    along(s, b, h / 2, t);
    slope(t, c);
    along(s, c, h, t);
    slope(t, d);
    for (int i = 0; i < 4; i++) s[i] += h / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]);
}

int main(void) {
    long n;
    double s[4] = {1, 0, 0, 1.05};
    if (scanf("%ld", &n) != 1) return 1;
    for (long i = 0; i < n; i++) step(s, 0.001);
    printf("%f\n", s[0]);
}
