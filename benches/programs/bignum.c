#include <stdio.h>
enum { BASE = 10000 };
typedef struct { long length, digit[6000]; } Number;

static void divide(Number *n, long divisor) {
    long rest = 0;
    for (long i = n->length - 1; i >= 0; i--) {
        rest = rest * BASE + n->digit[i];
        n->digit[i] = rest / divisor;
        rest %= divisor;
    }
    while (n->length > 0 && n->digit[n->length - 1] == 0) n->length--;
}

static void add(Number *sum, const Number *n) {
    long carry = 0, i = 0;
    for (; i < n->length || carry > 0; i++) {
        if (i < n->length) carry += n->digit[i];
        carry += sum->digit[i];
        sum->digit[i] = carry % BASE;
        carry /= BASE;
    }
    if (i > sum->length) sum->length = i;
}

static void multiply(const Number *a, const Number *b, Number *product) {
    product->length = a->length + b->length;
    for (long i = 0; i < product->length; i++) product->digit[i] = 0;
    for (long i = 0; i < a->length; i++)
        for (long j = 0; j < b->length; j++) product->digit[i + j] += a->digit[i] * b->digit[j];
    for (long i = 0; i < product->length - 1; i++) {
        product->digit[i + 1] += product->digit[i] / BASE;
        product->digit[i] %= BASE;
    }
}

int main(void) {
    static Number e, term, square;
    long places, rounds, total = 0;
    if (scanf("%ld %ld", &places, &rounds) != 2) return 1;
    for (long round = 1; round <= rounds; round++) {
        for (long k = 0; k <= places; k++) e.digit[k] = term.digit[k] = 0;
        term.digit[places] = round;
        term.length = places + 1;
        e.length = 0;
        for (long k = 1; term.length > 0; k++) { add(&e, &term); divide(&term, k); }
        multiply(&e, &e, &square);
        total += square.digit[places + round];
    }
    printf("%ld\n", total);
}
