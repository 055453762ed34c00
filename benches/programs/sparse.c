/* Follows heat through a plate of uneven material with some random bridges across it. Each time step solves a sparse
   system by preconditioned conjugate gradients. The input is the plate's width and height, the steps and a seed. */
#include <stdio.h>
#include <stdlib.h>

enum { MAX_ROWS = 40000, MAX_ENTRIES = 6 * MAX_ROWS, MAX_ITERATIONS = 1000 };
#define CAPACITY 0.05
#define TOLERANCE 1e-14 /* This bounds the square of the relative residual. */

/* While the matrix is being put together, each row is a list in order of column. */
struct term {
    long column;
    double value;
    struct term *next;
};
/* In the finished matrix, row i has the entries from start[i] up to start[i + 1]. */
struct matrix {
    long rows, start[MAX_ROWS + 1], column[MAX_ENTRIES];
    double value[MAX_ENTRIES], diagonal[MAX_ROWS];
};
struct workspace {
    double residual[MAX_ROWS], scaled[MAX_ROWS], direction[MAX_ROWS], image[MAX_ROWS];
};

static long seed;

static long random_below(long limit) {
    seed = seed * 16807 % 2147483647;
    return seed % limit;
}

static void add_term(struct term **row, long column, double value) {
    if (!*row || (*row)->column > column) {
        struct term *t = malloc(sizeof *t);
        *t = (struct term){column, value, *row};
        *row = t;
    } else if ((*row)->column == column) {
        (*row)->value += value;
    } else {
        add_term(&(*row)->next, column, value);
    }
}

/* This joins two cells with a random conductance, and keeps the matrix symmetric. */
static void connect(struct term **draft, long i, long j) {
    long r = random_below(100);
    double g = 0.1 + r * r / 1000.0;
    add_term(&draft[i], i, g);
    add_term(&draft[i], j, -g);
    add_term(&draft[j], j, g);
    add_term(&draft[j], i, -g);
}

static void design(struct term **draft, long width, long height) {
    for (long y = 0; y < height; y++)
        for (long x = 0; x < width; x++) {
            long i = y * width + x;
            add_term(&draft[i], i, CAPACITY);
            if (x > 0) connect(draft, i, i - 1);
            if (y > 0) connect(draft, i, i - width);
        }
    for (long bridge = 0; bridge < width * height / 20; bridge++) {
        long i = random_below(width * height);
        long j = random_below(width * height);
        if (i != j) connect(draft, i, j);
    }
}

static void pack(struct term **draft, long rows, struct matrix *a) {
    long k = 0;
    a->rows = rows;
    for (long i = 0; i < rows; i++) {
        a->start[i] = k;
        for (struct term *t = draft[i], *next; t; t = next) {
            a->column[k] = t->column;
            a->value[k++] = t->value;
            if (t->column == i) a->diagonal[i] = t->value;
            next = t->next;
            free(t);
        }
        draft[i] = NULL;
    }
    a->start[rows] = k;
}

static void multiply(const struct matrix *a, const double *x, double *y) {
    for (long i = 0; i < a->rows; i++) {
        double sum = 0;
        for (long k = a->start[i]; k < a->start[i + 1]; k++) sum += a->value[k] * x[a->column[k]];
        y[i] = sum;
    }
}

static double dot(long n, const double *x, const double *y) {
    double product = 0;
    for (long i = 0; i < n; i++) product += x[i] * y[i];
    return product;
}

static void add_scaled(long n, double *y, double factor, const double *x) {
    for (long i = 0; i < n; i++) y[i] += factor * x[i];
}

static void precondition(const struct matrix *a, const double *r, double *z) {
    for (long i = 0; i < a->rows; i++) z[i] = r[i] / a->diagonal[i];
}

/* This improves x until it solves a x = b, and returns the number of iterations. */
static long solve(const struct matrix *a, const double *b, double *x, struct workspace *w) {
    long n = a->rows, iterations = 0;
    double size = dot(n, b, b), previous = 1;
    multiply(a, x, w->image);
    for (long i = 0; i < n; i++) {
        w->residual[i] = b[i] - w->image[i];
        w->direction[i] = 0;
    }
    while (dot(n, w->residual, w->residual) > TOLERANCE * size && iterations < MAX_ITERATIONS) {
        precondition(a, w->residual, w->scaled);
        double rho = dot(n, w->residual, w->scaled), beta = rho / previous;
        previous = rho;
        for (long i = 0; i < n; i++) w->direction[i] = w->scaled[i] + beta * w->direction[i];
        multiply(a, w->direction, w->image);
        double curvature = dot(n, w->direction, w->image);
        add_scaled(n, x, rho / curvature, w->direction);
        add_scaled(n, w->residual, -rho / curvature, w->image);
        iterations++;
    }
    return iterations;
}

static void report(long n, const double *heat) {
    long hottest = 0;
    double total = 0;
    for (long i = 0; i < n; i++) {
        total += heat[i];
        if (heat[i] > heat[hottest]) hottest = i;
    }
    printf("mean %f, hottest %f at %ld\n", total / n, heat[hottest], hottest);
}

int main(void) {
    static struct term *draft[MAX_ROWS];
    static struct matrix matrix;
    static struct workspace work;
    static double heat[MAX_ROWS], supply[MAX_ROWS];
    long width, height, steps, total = 0;
    if (scanf("%ld %ld %ld %ld", &width, &height, &steps, &seed) != 4) return 1;
    design(draft, width, height);
    pack(draft, width * height, &matrix);
    for (long step = 0; step < steps; step++) {
        for (long i = 0; i < matrix.rows; i++) supply[i] = CAPACITY * heat[i];
        for (long i = 0; i < 5; i++) supply[random_below(matrix.rows)] += 100;
        total += solve(&matrix, supply, heat, &work);
    }
    printf("entries %ld, iterations %ld\n", matrix.start[matrix.rows], total);
    report(matrix.rows, heat);
}
