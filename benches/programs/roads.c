#include <stdio.h>
enum { MAX_TOWNS = 5000, MAX_ROADS = 40000, FAR = 1000000000 };
typedef struct { long to, length, next; } Road;
typedef struct { long towns, count, first[MAX_TOWNS]; Road road[MAX_ROADS]; } Map;
typedef struct { long town, cost; } Entry;
typedef struct { long size; Entry item[MAX_ROADS]; } Heap;
static Map map;
static Heap heap;
static long distance[MAX_TOWNS], seed = 11;

static long next_random(long bound) { seed = seed * 48271 % 2147483647; return seed % bound; }

static void exchange(Heap *h, long i, long j) { Entry saved = h->item[i]; h->item[i] = h->item[j]; h->item[j] = saved; }

static void push(Heap *h, long town, long cost) {
    long i = h->size++;
    h->item[i] = (Entry){town, cost};
    while (i > 0 && h->item[(i - 1) / 2].cost > h->item[i].cost) {
        exchange(h, i, (i - 1) / 2);
        i = (i - 1) / 2;
    }
}

static Entry pop(Heap *h) {
    Entry top = h->item[0];
    exchange(h, 0, --h->size);
    for (long i = 0;;) {
        long child = 2 * i + 1;
        if (child >= h->size) break;
        if (child + 1 < h->size && h->item[child + 1].cost < h->item[child].cost) child++;
        if (h->item[i].cost <= h->item[child].cost) break;
        exchange(h, i, child);
        i = child;
    }
    return top;
}

static void explore(const Map *m, long start) {
    for (long town = 0; town < m->towns; town++) distance[town] = FAR;
    distance[start] = 0;
    push(&heap, start, 0);
    while (heap.size > 0) {
        Entry nearest = pop(&heap);
        if (nearest.cost != distance[nearest.town]) continue;
        for (long r = m->first[nearest.town]; r >= 0; r = m->road[r].next) {
            long to = m->road[r].to;
            if (nearest.cost + m->road[r].length < distance[to]) {
                distance[to] = nearest.cost + m->road[r].length;
                push(&heap, to, distance[to]);
            }
        }
    }
}

int main(void) {
    long starts, total = 0;
    if (scanf("%ld %ld %ld", &map.towns, &map.count, &starts) != 3) return 1;
    for (long i = 0; i < map.towns; i++) map.first[i] = -1;
    for (long i = 0; i < map.count; i++) {
        long from = next_random(map.towns);
        map.road[i].to = next_random(map.towns);
        map.road[i].length = next_random(100);
        map.road[i].next = map.first[from];
        map.first[from] = i;
    }
    for (long from = 0; from < starts; from++) {
        explore(&map, from);
        for (long i = 0; i < map.towns; i++)
            if (distance[i] < FAR) total += distance[i];
    }
    printf("%ld\n", total);
}
