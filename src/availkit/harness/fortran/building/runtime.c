/* The main program of a worker. It calls Fortran procedures for worker.py, over two pipes.
 *
 * Each session runs in a fork of its own, so it starts with fresh COMMON and SAVE variables, and a
 * STOP or a crash ends that session alone. Every word on the pipes is a 64-bit integer.
 *
 *   asked:    a session's rounding mode and its CPU time in microseconds; then its calls; then -1
 *   a call:   the entry's number, the number of arguments, and for each its size in bytes, its
 *             rank, its extents and its bytes
 *   answered: RETURNED and the bytes of each argument, or OVERRAN and the argument's number;
 *             and once for each session, ENDED and its wait status
 *   callback: ASKING and the callback's number. Then any number of READ or WRITE, each with an
 *             argument's number and size, and answered by LENT; then GO_ON or GIVE_UP
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fenv.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RETURNED = 1, OVERRAN = 2, ENDED = 3, ASKING = 4, LENT = 5 };
enum { GIVE_UP = -1, GO_ON = 0, READ = 1, WRITE = 2 };
enum { HIGHEST_RANK = 15, UNUSED_BYTE = 0xa5, MOST_STEPS = 500000 };
/* Unmapped memory on both sides of each argument. A step into it is caught at once. */
#define GUARD_BYTES ((size_t)1 << 24)

struct argument {
    int64_t size, extents[HIGHEST_RANK];
    unsigned char *mapping, *data;
    size_t mapped;
};

extern void availkit_call(int entry);

static int requests, replies, argument_count;
static struct argument *arguments;

void *availkit_address(int argument) { return arguments[argument].data; }
int64_t availkit_extent(int argument, int axis) { return arguments[argument].extents[axis]; }

/* A traced build reports each value here. The file "steps" gets the site, the type and the value. */
void availkit_step(int site, int is_real, int bits, const void *value) {
    static FILE *file;
    static long count;
    if (count++ >= MOST_STEPS || !(file = file ? file : fopen("steps", "wb"))) return;
    struct { int32_t site, is_real; double value; } step = {site, is_real, 0};
    if (!is_real) step.value = *(const int64_t *)value;
    else if (bits == 32) step.value = *(const float *)value;
    else if (bits == 64) step.value = *(const double *)value;
    else step.value = *(const long double *)value;
    fwrite(&step, sizeof step, 1, file);
}

static void receive(void *buffer, size_t size) {
    for (char *next = buffer; size;) {
        ssize_t count = read(requests, next, size);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) _exit(0);
        next += count, size -= count;
    }
}

static void send(const void *buffer, size_t size) {
    for (const char *next = buffer; size;) {
        ssize_t count = write(replies, next, size);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) _exit(0);
        next += count, size -= count;
    }
}

static int64_t receive_word(void) {
    int64_t word;
    receive(&word, sizeof word);
    return word;
}

static void send_event(int64_t event, int64_t detail) {
    int64_t words[] = {event, detail};
    send(words, sizeof words);
}

/* The bytes go through a copy, so that a bad address is a crash and not a half-sent message. */
void availkit_ask(int callback, void **addresses) {
    send_event(ASKING, callback);
    for (int64_t request; (request = receive_word()) != GO_ON;) {
        if (request == GIVE_UP) _exit(0);
        void *address = addresses[receive_word()];
        size_t size = receive_word();
        void *copy = malloc(size + 1);
        if (request == WRITE) receive(copy, size);
        memcpy(request == WRITE ? address : copy, request == WRITE ? copy : address, size);
        send_event(LENT, 0);
        if (request == READ) send(copy, size);
        free(copy);
    }
}

static void report_overrun(int argument) {
    send_event(OVERRAN, argument);
    _exit(0);
}

static void on_bad_address(int number, siginfo_t *fault, void *context) {
    (void)context;
    unsigned char *address = fault->si_addr;
    for (int i = 0; i < argument_count; i++)
        if (address >= arguments[i].mapping && address < arguments[i].mapping + arguments[i].mapped)
            report_overrun(i);
    signal(number, SIG_DFL);
}

/* The argument ends where the guard begins. The bytes before it on its page get a known value. */
static void receive_argument(struct argument *argument) {
    argument->size = receive_word();
    receive(argument->extents, receive_word() * sizeof(int64_t));
    size_t page = sysconf(_SC_PAGESIZE), usable = (argument->size / page + 1) * page;
    argument->mapped = usable + 2 * GUARD_BYTES;
    argument->mapping = mmap(NULL, argument->mapped, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    unsigned char *start = argument->mapping + GUARD_BYTES;
    if (argument->mapping == MAP_FAILED || mprotect(start, usable, PROT_READ | PROT_WRITE)) abort();
    argument->data = start + usable - argument->size;
    memset(start, UNUSED_BYTE, argument->data - start);
    receive(argument->data, argument->size);
}

static void serve_call(int entry, int rounding) {
    argument_count = receive_word();
    arguments = calloc(argument_count + 1, sizeof *arguments);
    for (int i = 0; i < argument_count; i++) receive_argument(&arguments[i]);

    fesetround(rounding);
    availkit_call(entry);
    fesetround(FE_TONEAREST);

    size_t total = 0;
    for (int i = 0; i < argument_count; i++) {
        total += arguments[i].size;
        for (unsigned char *at = arguments[i].mapping + GUARD_BYTES; at < arguments[i].data; at++)
            if (*at != UNUSED_BYTE) report_overrun(i);
    }
    send_event(RETURNED, total);
    for (int i = 0; i < argument_count; i++) {
        send(arguments[i].data, arguments[i].size);
        munmap(arguments[i].mapping, arguments[i].mapped);
    }
    argument_count = 0;
    free(arguments);
}

static void serve_session(int rounding, int64_t microseconds) {
    struct itimerval limit = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    setitimer(ITIMER_PROF, &limit, NULL);
    /* For a call that waits without computing. It allows for a very busy machine. */
    alarm(30 + 10 * limit.it_value.tv_sec);
    for (int64_t entry; (entry = receive_word()) >= 0;) serve_call(entry, rounding);
    exit(0);
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    requests = atoi(argv[1]), replies = atoi(argv[2]);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* An endless loop that prints must not fill the disk. */
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 28, 1 << 28});
    struct sigaction action = {.sa_sigaction = on_bad_address, .sa_flags = SA_SIGINFO};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);

    const int roundings[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (;;) {
        int rounding = roundings[receive_word()], status;
        int64_t microseconds = receive_word();
        pid_t session = fork();
        if (session < 0) return 2;
        if (session == 0) serve_session(rounding, microseconds);
        while (waitpid(session, &status, 0) < 0 && errno == EINTR) {}
        send_event(ENDED, status);
    }
}
