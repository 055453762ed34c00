/* The operating system: POSIX, with Linux's extras where they are found. */
#include "os.h"
#ifndef _WIN32

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef MAP_NORESERVE
#define UNBACKED (MAP_PRIVATE | MAP_ANON | MAP_NORESERVE)
#else /* FreeBSD sets no swap aside in any case */
#define UNBACKED (MAP_PRIVATE | MAP_ANON)
#endif

size_t luca_os_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : (size_t)4 << 30;
}

/* Gives an empty text if there is no such file. */
static char *read_small_file(const char *path, char *text, size_t capacity) {
    int file = open(path, O_RDONLY);
    ssize_t length = file < 0 ? 0 : read(file, text, capacity - 1);
    if (file >= 0) close(file);
    text[length > 0 ? length : 0] = '\0';
    return text;
}

static size_t number_at(const char *text, size_t otherwise) {
    if (!text || *text < '0' || *text > '9') return otherwise;
    size_t number = 0;
    for (; *text >= '0' && *text <= '9'; text++) number = number * 10 + (size_t)(*text - '0');
    return number;
}

/* What follows the first `mark` in a text, or NULL. */
static LUCA_SELDOM const char *after(const char *mark, const char *text) {
    while (*text && strncmp(text, mark, strlen(mark)) != 0) text++;
    return *text ? text + strlen(mark) : NULL;
}

/* One version of Linux's control groups: where they are, and what their files and counts of cached files are called. */
typedef struct {
    const char *mark, *root, *limit, *usage, *active_cache, *inactive_cache;
} group_version;

/* `path` is that of a group's folder, with room after it. */
static LUCA_SELDOM const char *read_group_file(char *path, const char *file) {
    static char text[4096];
    size_t length = strlen(path);
    read_small_file(strcat(path, file), text, sizeof text);
    path[length] = '\0';
    return text;
}

/* All the processes of a group share its limit. Cached files count too, but the system gives those up when it must. */
static size_t left_in_group(const group_version *version, char *path) {
    size_t limit = number_at(read_group_file(path, version->limit), SIZE_MAX);
    if (limit >= SIZE_MAX / 4) return SIZE_MAX;
    size_t used = number_at(read_group_file(path, version->usage), 0);
    const char *counts = read_group_file(path, "/memory.stat");
    size_t available = limit + number_at(after(version->active_cache, counts), 0)
                       + number_at(after(version->inactive_cache, counts), 0);
    return available > used ? available - used : 0;
}

/* The least that is left in this process's group and those around it. */
static LUCA_SELDOM size_t left_in_groups(const group_version *version) {
    char groups[2048] = "\n";
    char path[sizeof groups + 64];
    read_small_file("/proc/self/cgroup", groups + 1, sizeof groups - 1);
    const char *group = after(version->mark, groups);
    if (!group) return SIZE_MAX;

    size_t least = SIZE_MAX;
    for (const char *end = group; end == group || (end[-1] && end[-1] != '\n'); end++) {
        if (*end && *end != '/' && *end != '\n') continue;
        strncat(strcpy(path, version->root), group, (size_t)(end - group));
        size_t left = left_in_group(version, path);
        if (left < least) least = left;
        if (!*end) break;
    }
    return least;
}

static size_t process_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (size_t)limit.rlim_cur : SIZE_MAX;
}

/* `field` is the number of the word in statm that counts the pages to which the limit applies. */
static LUCA_SELDOM size_t left_in_process(int resource, int field) {
    size_t limit = process_limit(resource);
    if (limit == SIZE_MAX) return SIZE_MAX;
    char text[128];
    const char *next = read_small_file("/proc/self/statm", text, sizeof text);
    for (; next && field > 0; field--) next = after(" ", next);
    size_t used = number_at(next, 0) * (size_t)sysconf(_SC_PAGESIZE);
    return limit > used ? limit - used : 0;
}

LUCA_SELDOM size_t luca_os_allowance(void) {
    enum { ALL_PAGES = 0, DATA_PAGES = 5 };
    static const group_version versions[] = {
        {":memory:", "/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes",
         "\ntotal_active_file ", "\ntotal_inactive_file "},
        {"\n0::", "/sys/fs/cgroup", "/memory.max", "/memory.current", "\nactive_file ", "\ninactive_file "},
    };
    const size_t lefts[] = {left_in_process(RLIMIT_AS, ALL_PAGES), left_in_process(RLIMIT_DATA, DATA_PAGES),
                            left_in_groups(&versions[0]), left_in_groups(&versions[1])};
    size_t least = SIZE_MAX;
    for (size_t index = 0; index < sizeof lefts / sizeof *lefts; index++) {
        if (lefts[index] < least) least = lefts[index];
    }
    return least;
}

/* Under `ulimit -v` even a reservation counts. Addresses are then only set aside, far from all that the system
 * hands out, and mapped as they are committed. */
static uintptr_t next_set_aside;

char *luca_os_reserve(size_t size) {
    size += LUCA_LARGE_PAGE;
    uintptr_t start = next_set_aside;
    if (!start && process_limit(RLIMIT_AS) != SIZE_MAX) start = (uintptr_t)1 << 36;
    if (start) {
        next_set_aside = start + size;
    } else {
        start = (uintptr_t)mmap(NULL, size, PROT_NONE, UNBACKED, -1, 0);
        if (start == (uintptr_t)MAP_FAILED) return NULL;
    }
    return (char *)(start + -start % LUCA_LARGE_PAGE);
}

bool luca_os_commit(char *start, size_t size, bool prefer_large_pages LUCA_UNUSED) {
    if (next_set_aside) {
        void *mapped = mmap(start, size, PROT_READ | PROT_WRITE, UNBACKED, -1, 0);
        if (mapped != start && mapped != MAP_FAILED) munmap(mapped, size);
        if (mapped != start) return false;
    } else if (mprotect(start, size, PROT_READ | PROT_WRITE) != 0) {
        return false;
    }
#ifdef MADV_HUGEPAGE
    if (prefer_large_pages) madvise(start, size, MADV_HUGEPAGE);
#endif
    return true;
}

void luca_os_decommit(char *start, size_t size) {
    if (next_set_aside) {
        munmap(start, size);
    } else {
        mmap(start, size, PROT_NONE, UNBACKED | MAP_FIXED, -1, 0);
    }
}

void luca_os_discard(char *start, size_t size) {
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    uintptr_t first = ((uintptr_t)start + page - 1) / page * page;
    uintptr_t end = ((uintptr_t)start + size) / page * page;
    if (first >= end) return;
#ifdef __linux__
    madvise((void *)first, end - first, MADV_DONTNEED);
#else /* on macOS and the BSDs that is only a hint, but fresh pages in their place always free the old */
    mmap((void *)first, end - first, PROT_READ | PROT_WRITE, UNBACKED | MAP_FIXED, -1, 0);
#endif
}

/* Handlers have a stack of their own, since the program's may be full. */
static void handle(int number, void (*handler)(int, siginfo_t *, void *)) {
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    sigaction(number, &action, NULL);
}

static bool (*touch_listener)(const char *address);

static void on_bad_address(int number, siginfo_t *details, void *context LUCA_UNUSED) {
    int interrupted_error = errno;
    if (!touch_listener(details->si_addr)) {
        signal(number, SIG_DFL);
        raise(number);
    }
    errno = interrupted_error;
}

#if defined(__SANITIZE_ADDRESS__)
#define LUCA_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define LUCA_ADDRESS_SANITIZER
#endif
#endif
#ifdef LUCA_ADDRESS_SANITIZER /* it has to be told of a change of stacks */
void __sanitizer_start_switch_fiber(void **saved, const void *stack, size_t size);
void __sanitizer_finish_switch_fiber(void *saved, const void **old_stack, size_t *old_size);
#else
#define __sanitizer_start_switch_fiber(saved, stack, size)
#define __sanitizer_finish_switch_fiber(saved, old_stack, old_size)
#endif

#if defined(__x86_64__)
#define CALL_ON_STACK(body, stack, size) \
    __asm__ volatile("mov %0, %%rsp; call *%1" ::"r"(stack + size), "r"(body) : "memory")
#elif defined(__aarch64__)
#define CALL_ON_STACK(body, stack, size) \
    __asm__ volatile("mov sp, %0\nblr %1" ::"r"(stack + size), "r"(body) : "memory")
#elif defined(__riscv)
#define CALL_ON_STACK(body, stack, size) \
    __asm__ volatile("mv sp, %0; jalr %1" ::"r"(stack + size), "r"(body) : "memory")
#else
#include <ucontext.h>
#define CALL_ON_STACK(body, stack, size)                                                                 \
    ucontext_t context;                                                                                  \
    getcontext(&context);                                                                                \
    context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = size};                                       \
    makecontext(&context, body, 0);                                                                      \
    setcontext(&context)
#endif

void luca_os_try_system_stack(void (*body)(void) LUCA_UNUSED, size_t size LUCA_UNUSED,
                              void (*on_overflow)(void) LUCA_UNUSED) {}

static void (*stack_body)(void);

static void enter_stack(void) {
    __sanitizer_finish_switch_fiber(NULL, NULL, NULL);
    stack_body();
}

void luca_os_run_on_stack(void (*body)(void), char *stack, size_t size, bool (*on_touch)(const char *address)) {
    touch_listener = on_touch;
    sigset_t faults;
    sigemptyset(&faults);
    sigaddset(&faults, SIGSEGV);
    sigaddset(&faults, SIGBUS);
    sigprocmask(SIG_UNBLOCK, &faults, NULL);
    handle(SIGSEGV, on_bad_address);
    handle(SIGBUS, on_bad_address);

    stack_body = body;
    static void *old_frames LUCA_UNUSED;
    __sanitizer_start_switch_fiber(&old_frames, stack, size);
    CALL_ON_STACK(enter_stack, stack, size);
    __builtin_unreachable();
}

static void (*stop_listener)(void);
static volatile sig_atomic_t stop_signal;

void luca_os_stop(void) {
    signal(stop_signal, SIG_DFL);
    raise(stop_signal);
}

static void on_stop_signal(int number, siginfo_t *details LUCA_UNUSED, void *context LUCA_UNUSED) {
    if (number != SIGALRM) {
        if (stop_signal) return;
        stop_signal = number;
    }
    /* Ctrl-C may have ended the reader of a pipe too. */
    signal(SIGPIPE, SIG_IGN);
    handle(SIGALRM, on_stop_signal);
    alarm(1);
    stop_listener();
}

void luca_os_start(void (*on_stop)(void)) {
    static char handler_stack[128 << 10];
    sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, NULL);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is reported like a full disk */

    stop_listener = on_stop;
    static const int stop_signals[] = {SIGTERM, SIGINT, SIGHUP, SIGXCPU};
    for (size_t index = 0; index < sizeof stop_signals / sizeof *stop_signals; index++) {
        struct sigaction inherited;
        sigaction(stop_signals[index], NULL, &inherited);
        if (inherited.sa_handler != SIG_IGN) handle(stop_signals[index], on_stop_signal);
    }
}

static void on_trap(int number LUCA_UNUSED, siginfo_t *details LUCA_UNUSED, void *context LUCA_UNUSED) { _exit(1); }

bool luca_os_can_break(void) {
    handle(SIGTRAP, on_trap);
    return true;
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

const char *luca_os_write(int stream, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t count = write(stream, bytes, length);
        if (count >= 0) {
            bytes += count;
            length -= (size_t)count;
        } else if (!worth_retrying(stream, POLLOUT)) {
            return strerror(errno);
        }
    }
    return NULL;
}

#endif /* _WIN32 */
