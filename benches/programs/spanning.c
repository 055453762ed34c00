#include <stdio.h>
typedef struct { long from, to, weight; } Edge;
static Edge edge[30000];
static long parent[5000], seed = 31;

static long next_random(long bound) { seed = seed * 48271 % 2147483647; return seed % bound; }

static void sort(long count) {
    long gap = 1;
    while (gap < count / 3) gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3)
        for (long i = gap; i < count; i++) {
            Edge held = edge[i];
            long j = i;
            for (; j >= gap && edge[j - gap].weight > held.weight; j -= gap) edge[j] = edge[j - gap];
            edge[j] = held;
        }
}

static long find(long node) { return parent[node] == node ? node : (parent[node] = find(parent[node])); }

int main(void) {
    long nodes, edges, rounds, total = 0;
    if (scanf("%ld %ld %ld", &nodes, &edges, &rounds) != 3) return 1;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 0; i < edges; i++) {
            edge[i].from = next_random(nodes);
            edge[i].to = next_random(nodes);
            edge[i].weight = next_random(10000);
        }
        sort(edges);
        for (long i = 0; i < nodes; i++) parent[i] = i;
        for (long i = 0; i < edges; i++) {
            long a = find(edge[i].from), b = find(edge[i].to);
            if (a != b) { parent[a] = b; total += edge[i].weight; }
        }
    }
    printf("%ld\n", total);
}
