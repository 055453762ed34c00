#include <stdio.h>
enum { MAX = 4096 };
#define PI 3.141592653589793
typedef struct { long length; double re[MAX], im[MAX]; } Signal;
static double cosines[MAX], sines[MAX];

static double sine(double x) {
    double term = x, sum = x;
    for (long k = 1; k <= 20; k++) {
        term = 0.0 - term * x * x / (double)(2 * k * (2 * k + 1));
        sum += term;
    }
    return sum;
}

static void swap(double *a, double *b) { double saved = *a; *a = *b; *b = saved; }

static void reorder(Signal *s) {
    long j = 0;
    for (long i = 1; i < s->length; i++) {
        long bit = s->length / 2;
        while (j >= bit) { j -= bit; bit /= 2; }
        j += bit;
        if (i < j) { swap(&s->re[i], &s->re[j]); swap(&s->im[i], &s->im[j]); }
    }
}

static void transform(Signal *s, double sign) {
    reorder(s);
    for (long half = 1; half < s->length; half *= 2) {
        long stride = s->length / (2 * half);
        for (long start = 0; start < s->length; start += 2 * half)
            for (long k = 0; k < half; k++) {
                double c = cosines[k * stride], d = sign * sines[k * stride];
                double re = s->re[start + k + half] * c - s->im[start + k + half] * d;
                double im = s->re[start + k + half] * d + s->im[start + k + half] * c;
                s->re[start + k + half] = s->re[start + k] - re;
                s->im[start + k + half] = s->im[start + k] - im;
                s->re[start + k] += re;
                s->im[start + k] += im;
            }
    }
}

int main(void) {
    static Signal signal;
    long rounds;
    double total = 0;
    if (scanf("%ld %ld", &signal.length, &rounds) != 2) return 1;
    for (long i = 0; i < signal.length; i++) {
        double angle = 2.0 * PI * (double)i / (double)signal.length;
        sines[i] = sine(angle);
        cosines[i] = sine(angle + PI / 2.0);
        signal.re[i] = (double)(i * i % 17);
    }
    for (long round = 1; round <= rounds; round++) {
        transform(&signal, -1.0);
        total += signal.re[round % signal.length];
        transform(&signal, 1.0);
        for (long i = 0; i < signal.length; i++) {
            signal.re[i] /= (double)signal.length;
            signal.im[i] /= (double)signal.length;
        }
    }
    printf("%ld\n", (long)total);
}
