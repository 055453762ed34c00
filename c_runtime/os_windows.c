/* The operating system: Windows. */
#include "os.h"
#ifdef _WIN32

#include <stdlib.h>

/* <windows.h> defines thousands of names, so the few that are needed are declared here instead. */
#define KERNEL32 __declspec(dllimport)
KERNEL32 void *AddVectoredExceptionHandler(unsigned long is_first, long (*handler)(unsigned long **details));
KERNEL32 void *ConvertThreadToFiber(void *data);
KERNEL32 void *CreateFiberEx(size_t commit, size_t reserve, unsigned long flags, void (*body)(void *), void *data);
KERNEL32 void DebugBreak(void);
KERNEL32 int GetConsoleMode(void *console, unsigned long *mode);
KERNEL32 void *GetCurrentProcess(void);
KERNEL32 unsigned long GetCurrentThreadId(void);
KERNEL32 unsigned long GetLastError(void);
KERNEL32 void *GetStdHandle(unsigned long which);
KERNEL32 int GlobalMemoryStatusEx(void *status);
KERNEL32 int IsDebuggerPresent(void);
KERNEL32 int MultiByteToWideChar(unsigned page, unsigned long flags, const char *from, int count, wchar_t *to,
                                 int room);
KERNEL32 void *OpenThread(unsigned long access, int is_inherited, unsigned long id);
KERNEL32 int ReadConsoleW(void *console, void *to, unsigned long room, unsigned long *count, void *control);
KERNEL32 int ReadFile(void *file, void *to, unsigned long room, unsigned long *count, void *overlapped);
KERNEL32 unsigned long ResumeThread(void *thread);
KERNEL32 int SetConsoleCtrlHandler(int (*handler)(unsigned long event), int adds);
KERNEL32 int SetThreadStackGuarantee(unsigned long *bytes);
KERNEL32 void Sleep(unsigned long milliseconds);
KERNEL32 unsigned long SuspendThread(void *thread);
KERNEL32 void SwitchToFiber(void *fiber);
KERNEL32 int TerminateProcess(void *process, unsigned status);
KERNEL32 void *VirtualAlloc(void *start, size_t size, unsigned long action, unsigned long access);
KERNEL32 int VirtualFree(void *start, size_t size, unsigned long action);
KERNEL32 int VirtualUnlock(void *start, size_t size);
KERNEL32 int WideCharToMultiByte(unsigned page, unsigned long flags, const wchar_t *from, int count, char *to, int room,
                                 const char *replacement, int *has_replaced);
KERNEL32 int WriteConsoleW(void *console, const void *from, unsigned long count, unsigned long *written, void *unused);
KERNEL32 int WriteFile(void *file, const void *from, unsigned long count, unsigned long *written, void *overlapped);

enum { MEM_COMMIT = 0x1000, MEM_RESERVE = 0x2000, MEM_DECOMMIT = 0x4000, MEM_RESET = 0x80000 };
enum { PAGE_NOACCESS = 1, PAGE_READWRITE = 4, FIBER_FLAG_FLOAT_SWITCH = 1, THREAD_SUSPEND_RESUME = 2, CP_UTF8 = 65001 };
enum { ERROR_BROKEN_PIPE = 109, ERROR_DISK_FULL = 112, ERROR_NO_DATA = 232, ERROR_OPERATION_ABORTED = 995 };
#define STATUS_STACK_OVERFLOW 0xC00000FD
#define STATUS_CONTROL_C_EXIT 0xC000013A

size_t luca_os_memory(void) {
    struct { uint32_t size, load; uint64_t physical, others[6]; } status = {.size = sizeof status};
    return GlobalMemoryStatusEx(&status) ? status.physical : (size_t)4 << 30;
}

/* Windows refuses to commit what it cannot provide, so there is nothing to count. */
size_t luca_os_allowance(void) { return SIZE_MAX; }

char *luca_os_reserve(size_t size) {
    uintptr_t start = (uintptr_t)VirtualAlloc(NULL, size + LUCA_LARGE_PAGE, MEM_RESERVE, PAGE_NOACCESS);
    return (char *)(start + -start % LUCA_LARGE_PAGE);
}

bool luca_os_commit(char *start, size_t size, bool prefer_large_pages LUCA_UNUSED) {
    return VirtualAlloc(start, size, MEM_COMMIT, PAGE_READWRITE) != NULL;
}

void luca_os_decommit(char *start, size_t size) { VirtualFree(start, size, MEM_DECOMMIT); }

void luca_os_discard(char *start, size_t size) {
    const uintptr_t page = 4 << 10;
    uintptr_t first = ((uintptr_t)start + page - 1) / page * page;
    uintptr_t end = ((uintptr_t)start + size) / page * page;
    if (first >= end) return;
    VirtualAlloc((void *)first, end - first, MEM_RESET, PAGE_READWRITE);
    VirtualUnlock((void *)first, end - first); /* takes pages that are not locked out of the working set */
}

static void (*overflow_listener)(void);

static long on_exception(unsigned long **details) {
    unsigned long code = **details;
    if (code == STATUS_STACK_OVERFLOW) overflow_listener();
    return 0; /* the search for a handler goes on */
}

static void enter_fiber(void *body) {
    unsigned long room_to_report = 64 << 10;
    SetThreadStackGuarantee(&room_to_report);
    (*(void (**)(void))body)();
}

/* A fiber has a stack of the size asked for, which Windows commits as it is touched, page by page. */
void luca_os_try_system_stack(void (*body)(void), size_t size, void (*on_overflow)(void)) {
    overflow_listener = on_overflow;
    AddVectoredExceptionHandler(true, on_exception);
    ConvertThreadToFiber(NULL);
    for (; size >= LUCA_PAGE; size /= 2) {
        void *fiber = CreateFiberEx(0, size, FIBER_FLAG_FLOAT_SWITCH, enter_fiber, &body);
        if (fiber) SwitchToFiber(fiber);
    }
}

/* Windows knows of no stack but its own. */
void luca_os_run_on_stack(void (*body)(void) LUCA_UNUSED, char *stack LUCA_UNUSED, size_t size LUCA_UNUSED,
                          bool (*on_touch)(const char *address) LUCA_UNUSED) {
    exit(1);
}

static void (*control_listener)(void);
static void *program_thread;

void luca_os_stop(void) { TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT); }

/* Ctrl-C comes on a thread of its own, so the program is held still, as a signal would hold it. */
static int on_control_event(unsigned long event LUCA_UNUSED) {
    static bool is_stopping;
    if (!__atomic_test_and_set(&is_stopping, __ATOMIC_SEQ_CST)) {
        SuspendThread(program_thread);
        Sleep(10); /* that takes a moment to have its effect */
        control_listener();
        ResumeThread(program_thread);
        Sleep(1000);
    }
    luca_os_stop();
    return true;
}

void luca_os_start(void (*on_stop)(void)) {
    control_listener = on_stop;
    program_thread = OpenThread(THREAD_SUSPEND_RESUME, false, GetCurrentThreadId());
    SetConsoleCtrlHandler(on_control_event, true);
}

bool luca_os_can_break(void) { return IsDebuggerPresent(); }

/* The streams are numbered as on POSIX. Their handles pass bytes on as they are, so LF stays LF. */
static void *handle_of(int stream) { return GetStdHandle((unsigned long)(-10 - stream)); }

static bool is_console(void *handle) {
    unsigned long mode;
    return GetConsoleMode(handle, &mode);
}

bool luca_os_output_is_terminal(void) { return is_console(handle_of(LUCA_OUTPUT)); }

static const char *last_failure(void) {
    return GetLastError() == ERROR_DISK_FULL ? "No space left on device" : "Input/output error";
}

/* A console deals in UTF-16, whatever its code page. Ctrl-Z at the start of a line ends the input. */
static const char *read_console(void *console, char *buffer, size_t capacity, size_t *length) {
    static wchar_t wide[4096];
    unsigned long count = 0;
    if (!ReadConsoleW(console, wide, sizeof wide / sizeof *wide, &count, NULL)) return last_failure();
    if (count == 0 && GetLastError() == ERROR_OPERATION_ABORTED) Sleep(2000); /* Ctrl-C is about to end the run */
    if (wide[0] == 0x1A) count = 0;
    *length = (size_t)WideCharToMultiByte(CP_UTF8, 0, wide, (int)count, buffer, (int)capacity, NULL, NULL);
    return NULL;
}

const char *luca_os_read(char *buffer, size_t capacity, size_t *length) {
    void *handle = handle_of(0);
    if (is_console(handle)) return read_console(handle, buffer, capacity, length);
    unsigned long count = 0;
    bool has_read = ReadFile(handle, buffer, (unsigned long)capacity, &count, NULL);
    *length = count;
    return has_read || GetLastError() == ERROR_BROKEN_PIPE ? NULL : last_failure();
}

/* How many bytes at the end are the start of a character whose rest is still to come. */
static size_t unfinished_length(const char *bytes, size_t length) {
    for (size_t count = 1; count <= 3 && count <= length; count++) {
        unsigned char byte = (unsigned char)bytes[length - count];
        size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 1;
        if ((byte & 0xC0) != 0x80) return needed > count ? count : 0;
    }
    return 0;
}

static const char *write_console(void *console, const char *bytes, size_t length) {
    enum { PIECE = 4096 };
    static char piece[PIECE];
    static wchar_t wide[PIECE];
    static size_t held;
    while (length > 0) {
        size_t taken = length < PIECE - held ? length : PIECE - held;
        memcpy(piece + held, bytes, taken);
        size_t filled = held + taken;
        held = unfinished_length(piece, filled);
        unsigned long count = (unsigned long)MultiByteToWideChar(CP_UTF8, 0, piece, (int)(filled - held), wide, PIECE);
        if (!WriteConsoleW(console, wide, count, &count, NULL)) return last_failure();
        memmove(piece, piece + filled - held, held);
        bytes += taken;
        length -= taken;
    }
    return NULL;
}

const char *luca_os_write(int stream, const char *bytes, size_t length) {
    void *handle = handle_of(stream);
    if (is_console(handle)) return write_console(handle, bytes, length);
    for (unsigned long count = 0; length > 0; bytes += count, length -= count) {
        if (WriteFile(handle, bytes, (unsigned long)length, &count, NULL)) continue;
        /* A reader that has gone ends the program quietly, with the status that a shell gives for SIGPIPE. */
        if (GetLastError() == ERROR_NO_DATA || GetLastError() == ERROR_BROKEN_PIPE) exit(141);
        return last_failure();
    }
    return NULL;
}

#endif /* _WIN32 */
