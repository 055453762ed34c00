#include <stdio.h>
#include <stdlib.h>

struct packet {
    struct packet *next;
    long value;
};

struct task {
    void (*run)(struct task *, struct packet *);
    struct task *next;
    struct packet *first, *last;
    long state;
};

static void send(struct task *task, struct packet *packet) {
    packet->next = NULL;
    if (task->first) task->last->next = packet;
    else task->first = packet;
    task->last = packet;
}

static void add(struct task *task, struct packet *packet) {
    task->state += packet->value++ % 8;
    send(task->next, packet);
}

static void mix(struct task *task, struct packet *packet) {
    packet->value = (packet->value * 5 + 3) % 65536;
    task->state++;
    send(task->next, packet);
}

static void route(struct task *task, struct packet *packet) {
    send(packet->value % 4 == 0 ? task->next->next : task->next, packet);
}

int main(void) {
    long turns, total = 0;
    struct task *ring = NULL, *end = NULL;
    if (scanf("%ld", &turns) != 1) return 1;
    for (long i = 0; i < 12; i++) {
        struct task *task = malloc(sizeof *task);
        *task = (struct task){.run = i % 3 == 0 ? add : i % 3 == 1 ? mix : route, .next = ring};
        if (!ring) end = task;
        ring = task;
        struct packet *packet = malloc(sizeof *packet);
        packet->value = i;
        send(task, packet);
    }
    struct task *task = end->next = ring;
    for (long i = 1; i <= turns; i++, task = task->next) {
        struct packet *packet = task->first;
        if (!packet) continue;
        task->first = packet->next;
        task->run(task, packet);
    }
    for (long i = 0; i < 12; i++, task = task->next) total += task->state;
    printf("%ld\n", total);
}
