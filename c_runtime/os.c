/* The operating system: POSIX, with Linux's extras behind #ifdef. */
#include "os.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

size_t luca_os_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_size > 0 ? (size_t)pages * (size_t)page_size : (size_t)4 << 30;
}

char *luca_os_reserve(size_t *size, size_t least, unsigned percent) {
    const size_t largest_page = 64 << 10;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        size_t share = (size_t)limit.rlim_cur / 100 * percent;
        if (*size > share) *size = share;
    }
    for (size_t wanted = *size;; wanted /= 2) {
        *size = ((wanted < least ? least : wanted) + largest_page - 1) / largest_page * largest_page;
        void *start = mmap(NULL, *size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
        if (start != MAP_FAILED) return start;
        if (wanted <= least) return NULL;
    }
}

void luca_os_prefer_large_pages(char *start, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)start % (2 << 20);
    if (size > skipped) madvise(start + skipped, size - skipped, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

static void *call_body(void *body) {
    (*(void (**)(void))body)();
    return NULL;
}

/* A thread is the one portable way to run C on a stack of our choosing. */
bool luca_os_run_on_stack(void (*body)(void), char *stack, size_t size) {
    pthread_attr_t attributes;
    pthread_t thread;
    return pthread_attr_init(&attributes) == 0 && pthread_attr_setstack(&attributes, stack, size) == 0 &&
           pthread_create(&thread, &attributes, call_body, &body) == 0 && pthread_join(thread, NULL) == 0;
}

void luca_os_end_on_closed_pipe(void) {
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is reported like a full disk */
}

bool luca_os_output_is_terminal(void) { return isatty(STDOUT_FILENO); }

static bool worth_retrying(int descriptor, short event) {
    if (errno != EAGAIN) return errno == EINTR;
    poll(&(struct pollfd){.fd = descriptor, .events = event}, 1, -1);
    return true;
}

const char *luca_os_read(char *buffer, size_t capacity, size_t *length) {
    ssize_t count;
    while ((count = read(STDIN_FILENO, buffer, capacity)) < 0) {
        if (!worth_retrying(STDIN_FILENO, POLLIN)) return strerror(errno);
    }
    *length = (size_t)count;
    return NULL;
}

const char *luca_os_write(const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t count = write(STDOUT_FILENO, bytes, length);
        if (count >= 0) {
            bytes += count;
            length -= (size_t)count;
        } else if (!worth_retrying(STDOUT_FILENO, POLLOUT)) {
            return strerror(errno);
        }
    }
    return NULL;
}
