/* Simulates the branches of a bank event by event. Customers join the shortest line, may lose patience and leave,
   and may need a second errand. The input is the number of branches, the number of hours and a seed. */
#include <stdio.h>
#include <stdlib.h>

enum { MAX_BRANCHES = 200, MAX_TELLERS = 6, MAX_EVENTS = 20000, BANDS = 10 };
enum { ARRIVAL, FINISH, GIVE_UP };
#define MEAN_SERVICE 4.0 /* All times are in minutes. */

struct customer {
    double joined;
    long errands;
    struct teller *teller;
    struct event *deadline;
    struct customer *ahead, *behind;
};
struct teller {
    struct branch *branch;
    double pace, busy;
    struct customer *serving;
    long load;
    struct customer *first, *last;
};
struct branch {
    double gap;
    long served, lost, staff;
    struct teller *teller[MAX_TELLERS];
};
/* An event knows its slot in the heap, so that it can be cancelled. */
struct event {
    double time;
    long kind, slot;
    struct branch *branch;
    struct customer *customer;
};

static struct event *heap[MAX_EVENTS];
static struct branch *branches[MAX_BRANCHES];
static long pending, seed, waits[BANDS], started, handled;
static double now, waited;

static double uniform(void) {
    seed = seed * 48271 % 2147483647;
    return seed / 2147483647.0;
}

/* Most durations are short and a few are up to three times the mean. */
static double duration(double mean) {
    double u = uniform();
    return 3 * mean * u * u;
}

static void place(struct event *e, long slot) {
    heap[slot] = e;
    e->slot = slot;
}

static void sift_up(struct event *e, long slot) {
    for (; slot > 1 && e->time < heap[slot / 2]->time; slot /= 2) place(heap[slot / 2], slot);
    place(e, slot);
}

static void sift_down(struct event *e, long slot) {
    for (;;) {
        long child = 2 * slot;
        if (child > pending) break;
        if (child < pending && heap[child + 1]->time < heap[child]->time) child++;
        if (e->time <= heap[child]->time) break;
        place(heap[child], slot);
        slot = child;
    }
    place(e, slot);
}

static struct event *schedule(double delay, long kind, struct branch *b, struct customer *c) {
    struct event *e = malloc(sizeof *e);
    *e = (struct event){now + delay, kind, 0, b, c};
    sift_up(e, ++pending);
    return e;
}

static void remove_event(const struct event *e) {
    struct event *last = heap[pending--];
    if (last == e) return;
    if (last->time < e->time) sift_up(last, e->slot);
    else sift_down(last, e->slot);
}

static void enqueue(struct teller *t, struct customer *c) {
    c->ahead = t->last;
    c->behind = NULL;
    if (t->last) t->last->behind = c;
    else t->first = c;
    t->last = c;
}

static void unlink_customer(struct teller *t, struct customer *c) {
    if (c->ahead) c->ahead->behind = c->behind;
    else t->first = c->behind;
    if (c->behind) c->behind->ahead = c->ahead;
    else t->last = c->ahead;
}

static void serve(struct teller *t, struct customer *c) {
    double wait = now - c->joined;
    waited += wait;
    started++;
    long band = (long)(wait / 2);
    waits[band < BANDS ? band : BANDS - 1]++;
    double length = duration(MEAN_SERVICE * t->pace);
    t->serving = c;
    t->busy += length;
    schedule(length, FINISH, t->branch, c);
}

static void join(struct branch *b, struct customer *c) {
    struct teller *t = b->teller[0];
    for (long i = 1; i < b->staff; i++)
        if (b->teller[i]->load < t->load) t = b->teller[i];
    c->joined = now;
    c->teller = t;
    t->load++;
    if (!t->serving) {
        serve(t, c);
    } else {
        enqueue(t, c);
        c->deadline = schedule(5 + duration(15), GIVE_UP, b, c);
    }
}

static void expect_customer(struct branch *b) { schedule(duration(b->gap), ARRIVAL, b, NULL); }

static void on_arrival(struct branch *b) {
    struct customer *c = malloc(sizeof *c);
    *c = (struct customer){.errands = uniform() < 0.2 ? 2 : 1};
    join(b, c);
    expect_customer(b);
}

static void on_finish(struct branch *b, struct customer *c) {
    struct teller *t = c->teller;
    struct customer *next = t->first;
    t->serving = NULL;
    t->load--;
    if (next) {
        unlink_customer(t, next);
        remove_event(next->deadline);
        free(next->deadline);
        next->deadline = NULL;
        serve(t, next);
    }
    if (--c->errands > 0) {
        join(b, c);
    } else {
        b->served++;
        free(c);
    }
}

static void on_give_up(struct branch *b, struct customer *c) {
    unlink_customer(c->teller, c);
    c->teller->load--;
    b->lost++;
    free(c);
}

static struct branch *open_branch(long staff) {
    struct branch *b = malloc(sizeof *b);
    *b = (struct branch){.staff = staff};
    for (long i = 0; i < staff; i++) {
        struct teller *t = malloc(sizeof *t);
        *t = (struct teller){.branch = b, .pace = 0.8 + 0.4 * uniform()};
        b->teller[i] = t;
    }
    b->gap = (1.1 + 0.5 * uniform()) * MEAN_SERVICE / staff;
    expect_customer(b);
    return b;
}

static void run(double closing) {
    while (pending > 0 && heap[1]->time < closing) {
        struct event *e = heap[1];
        remove_event(e);
        now = e->time;
        handled++;
        if (e->kind == ARRIVAL) on_arrival(e->branch);
        else if (e->kind == FINISH) on_finish(e->branch, e->customer);
        else on_give_up(e->branch, e->customer);
        free(e);
    }
}

static void report(long count) {
    long served = 0, lost = 0, staff = 0;
    double busy = 0;
    for (long i = 0; i < count; i++) {
        const struct branch *b = branches[i];
        served += b->served;
        lost += b->lost;
        staff += b->staff;
        for (long j = 0; j < b->staff; j++) busy += b->teller[j]->busy;
    }
    printf("events %ld, served %ld, lost %ld\n", handled, served, lost);
    printf("mean wait %f, busy %f\nwaits", waited / started, busy / (now * staff));
    for (long i = 0; i < BANDS; i++) printf(" %ld", waits[i]);
    printf("\n");
}

int main(void) {
    long count, hours;
    if (scanf("%ld %ld %ld", &count, &hours, &seed) != 3) return 1;
    for (long i = 0; i < count; i++) branches[i] = open_branch(2 + i % (MAX_TELLERS - 1));
    run(60.0 * hours);
    report(count);
}
