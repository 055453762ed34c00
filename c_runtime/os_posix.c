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

/* The number that is this many words into a file, or `otherwise`. */
static size_t number_in_file(const char *path, int position, size_t otherwise) {
    char text[128];
    const char *next = read_small_file(path, text, sizeof text);
    for (; *next && position > 0; next++) position -= *next == ' ';
    if (*next < '0' || *next > '9') return otherwise;
    size_t number = 0;
    for (; *next >= '0' && *next <= '9'; next++) number = number * 10 + (size_t)(*next - '0');
    return number;
}

/* The least limit on this process's control group and those around it, in one version's hierarchy. */
static size_t group_limit(const char *mark, const char *root, const char *file) {
    char groups[2048] = "\n";
    char path[sizeof groups + 64];
    read_small_file("/proc/self/cgroup", groups + 1, sizeof groups - 1);
    const char *group = groups;
    while (*group && strncmp(group, mark, strlen(mark)) != 0) group++;
    if (!*group) return SIZE_MAX;
    group += strlen(mark);

    size_t least = SIZE_MAX;
    for (const char *end = group; end == group || (end[-1] && end[-1] != '\n'); end++) {
        if (*end && *end != '/' && *end != '\n') continue;
        strcpy(path, root);
        strcat(strncat(path, group, (size_t)(end - group)), file);
        size_t limit = number_in_file(path, 0, SIZE_MAX);
        if (limit < least) least = limit;
        if (!*end) break;
    }
    return least;
}

static size_t process_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (size_t)limit.rlim_cur : SIZE_MAX;
}

size_t luca_os_allowance(void) {
    enum { ALL_PAGES = 0, DATA_PAGES = 5 }; /* fields of statm */
    const struct { size_t bytes; int counts; } limits[] = {
        {process_limit(RLIMIT_AS), ALL_PAGES},
        {process_limit(RLIMIT_DATA), DATA_PAGES},
        {group_limit("\n0::", "/sys/fs/cgroup", "/memory.max"), DATA_PAGES},
        {group_limit(":memory:", "/sys/fs/cgroup/memory", "/memory.limit_in_bytes"), DATA_PAGES},
    };
    size_t least = SIZE_MAX;
    for (size_t index = 0; index < sizeof limits / sizeof *limits; index++) {
        if (limits[index].bytes == SIZE_MAX) continue;
        size_t used = number_in_file("/proc/self/statm", limits[index].counts, 0) * (size_t)sysconf(_SC_PAGESIZE);
        size_t left = limits[index].bytes > used ? limits[index].bytes - used : 0;
        if (left < least) least = left;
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
        start = (uintptr_t)mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
        if (start == (uintptr_t)MAP_FAILED) return NULL;
    }
    return (char *)(start + -start % LUCA_LARGE_PAGE);
}

bool luca_os_commit(char *start, size_t size, bool prefer_large_pages LUCA_UNUSED) {
    if (next_set_aside) {
        void *mapped = mmap(start, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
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
        mmap(start, size, PROT_NONE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE | MAP_FIXED, -1, 0);
    }
}

void luca_os_discard(char *start, size_t size) {
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    uintptr_t first = ((uintptr_t)start + page - 1) / page * page;
    uintptr_t end = ((uintptr_t)start + size) / page * page;
    if (first < end) madvise((void *)first, end - first, MADV_DONTNEED);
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
    if (number == SIGALRM) luca_os_stop();
    if (stop_signal) return;
    stop_signal = number;
    /* A reader that takes nothing must not keep the process alive. */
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

static void on_trap(int number LUCA_UNUSED, siginfo_t *details LUCA_UNUSED, void *context LUCA_UNUSED) {}

/* A debugger stops at this signal. Without one, it does nothing. */
void luca_os_break(void) {
    handle(SIGTRAP, on_trap);
    raise(SIGTRAP);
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
