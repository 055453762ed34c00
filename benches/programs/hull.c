/* Peels clouds of points into nested convex hulls, measures each hull, and finds how deep some probes lie.
   The input is the number of clouds, the points in a cloud, the probes for each cloud and a seed. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_POINTS = 20000, MAX_CORNERS = 1000 };

typedef struct {
    double x, y;
} point;

struct cloud {
    long count;
    point point[MAX_POINTS];
};
/* A layer's corners go anticlockwise, and the layers are linked from the outside in. */
struct polygon {
    long count;
    point corner[MAX_CORNERS];
    struct polygon *inner;
};

static bool used[MAX_POINTS];
static long seed;

static double uniform(void) {
    seed = seed * 48271 % 2147483647;
    return seed / 1073741823.5 - 1;
}

/* The points are spread evenly over a slanted ellipse. */
static point random_point(void) {
    double u, v;
    do {
        u = uniform();
        v = uniform();
    } while (u * u + v * v > 1);
    return (point){30 * u + 8 * v, 20 * v};
}

/* The result is twice the area of the triangle, and is positive if c lies to the left of the line from a to b. */
static double cross(point a, point b, point c) { return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x); }

static double square_distance(point a, point b) { return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y); }

static bool before(point a, point b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }

/* This is a quicksort from left to right, and from bottom to top where points tie. */
static void sort(point *p, long low, long high) {
    long i = low, j = high;
    point pivot = p[(low + high) / 2];
    while (i <= j) {
        while (before(p[i], pivot)) i++;
        while (before(pivot, p[j])) j--;
        if (i <= j) {
            point held = p[i];
            p[i++] = p[j];
            p[j--] = held;
        }
    }
    if (low < j) sort(p, low, j);
    if (i < high) sort(p, i, high);
}

/* This adds a point to the chain, first dropping the corners above the floor that would not turn left. */
static long extend(const struct cloud *c, long *chain, long length, long floor, long next) {
    while (length > floor && cross(c->point[chain[length - 2]], c->point[chain[length - 1]], c->point[next]) <= 0)
        length--;
    chain[length] = next;
    return length + 1;
}

/* This takes the hull's corners out of a sorted cloud, and leaves the rest in order. */
static struct polygon *peel(struct cloud *c) {
    long chain[MAX_CORNERS + 1], length = 0, kept = 0;
    for (long i = 0; i < c->count; i++) length = extend(c, chain, length, 1, i);
    long lower = length;
    for (long i = c->count - 2; i >= 0; i--) length = extend(c, chain, length, lower, i);
    struct polygon *layer = malloc(sizeof *layer);
    layer->count = length - 1;
    layer->inner = NULL;
    for (long i = 0; i < length - 1; i++) {
        layer->corner[i] = c->point[chain[i]];
        used[chain[i]] = true;
    }
    for (long i = 0; i < c->count; i++) {
        if (used[i]) used[i] = false;
        else c->point[kept++] = c->point[i];
    }
    c->count = kept;
    return layer;
}

static double area(const struct polygon *p) {
    double sum = 0;
    for (long i = 2; i < p->count; i++) sum += cross(p->corner[0], p->corner[i - 1], p->corner[i]) / 2;
    return sum;
}

/* Rotating calipers pair each edge with the corner farthest from it, and so find the square of the diameter. */
static double span(const struct polygon *p) {
    double widest = 0;
    long far = 1;
    for (long i = 0; i < p->count; i++) {
        point a = p->corner[i], b = p->corner[(i + 1) % p->count];
        while (cross(a, b, p->corner[(far + 1) % p->count]) > cross(a, b, p->corner[far])) far = (far + 1) % p->count;
        double d = square_distance(a, p->corner[far]);
        if (d > widest) widest = d;
        d = square_distance(b, p->corner[far]);
        if (d > widest) widest = d;
    }
    return widest;
}

/* A binary search finds the wedge from the first corner that holds q, and then one edge decides. */
static bool contains(const struct polygon *p, point q) {
    long low = 1, high = p->count - 1;
    if (cross(p->corner[0], p->corner[low], q) < 0 || cross(p->corner[0], p->corner[high], q) > 0) return false;
    while (high - low > 1) {
        long middle = (low + high) / 2;
        if (cross(p->corner[0], p->corner[middle], q) >= 0) low = middle;
        else high = middle;
    }
    return cross(p->corner[low], p->corner[high], q) >= 0;
}

static long depth(const struct polygon *layer, point q) {
    long n = 0;
    for (; layer && contains(layer, q); layer = layer->inner) n++;
    return n;
}

static void study(struct cloud *c, long probes) {
    struct polygon *outer = NULL, **link = &outer;
    long layers = 0, depths = 0;
    double areas = 0, spans = 0;
    sort(c->point, 0, c->count - 1);
    while (c->count >= 3) {
        struct polygon *layer = peel(c);
        layers++;
        *link = layer;
        link = &layer->inner;
        areas += area(layer);
        spans += span(layer);
    }
    for (long i = 0; i < probes; i++) depths += depth(outer, random_point());
    printf("layers %ld, areas %f, spans %f, depths %ld\n", layers, areas, spans, depths);
    while (outer) {
        struct polygon *inner = outer->inner;
        free(outer);
        outer = inner;
    }
}

int main(void) {
    static struct cloud cloud;
    long clouds, points, probes;
    if (scanf("%ld %ld %ld %ld", &clouds, &points, &probes, &seed) != 4) return 1;
    for (long n = 0; n < clouds; n++) {
        cloud.count = points;
        for (long i = 0; i < points; i++) cloud.point[i] = random_point();
        study(&cloud, probes);
    }
}
