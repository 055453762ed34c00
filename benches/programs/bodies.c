#include <stdio.h>

static struct body {
    double x, y, z, vx, vy, vz, mass;
} bodies[64];

static void attract(struct body *a, struct body *b) {
    double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
    double square = dx * dx + dy * dy + dz * dz + 0.5;
    double pull = 0.01 / (square * square);
    a->vx -= dx * b->mass * pull;
    a->vy -= dy * b->mass * pull;
    a->vz -= dz * b->mass * pull;
    b->vx += dx * a->mass * pull;
    b->vy += dy * a->mass * pull;
    b->vz += dz * a->mass * pull;
}

int main(void) {
    long n, steps;
    if (scanf("%ld %ld", &n, &steps) != 2) return 1;
    for (long i = 0; i < n; i++) bodies[i] = (struct body){.x = i % 3, .y = i % 5, .z = i / 4.0, .mass = 1 + i % 4};
    for (long step = 1; step <= steps; step++) {
        for (long i = 0; i < n; i++) {
            for (long j = i + 1; j < n; j++) attract(&bodies[i], &bodies[j]);
        }
        for (long i = 0; i < n; i++) {
            bodies[i].x += 0.01 * bodies[i].vx;
            bodies[i].y += 0.01 * bodies[i].vy;
            bodies[i].z += 0.01 * bodies[i].vz;
        }
    }
    printf("%f\n", bodies[0].x);
}
