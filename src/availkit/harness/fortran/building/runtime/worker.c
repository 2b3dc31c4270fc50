/* The main program of a worker. It calls Fortran procedures for running/worker.py, over two pipes.
 *
 * A child process makes the calls, and is replaced when one stops or crashes. Before each session
 * it puts the executable's variables back as they were, so COMMON and SAVE variables start afresh.
 * Where that would not be enough, or would be slow, each session gets a new child.
 *
 *   started:  with the two pipes; 1 if each session needs a new child; and for each entry a text
 *             with three characters for each argument: its type, its parts (2 if complex), its rank
 *   asked:    a number of words, and then that many, which hold calls. A word has 64 bits.
 *   a call:   a struct request, and for each argument its flags, its extents and any given values,
 *             all as doubles or as integers. An entry of -1 ends the child.
 *   answered: for each call a struct reply. After RETURNED come a byte for each argument that says
 *             whether it changed, the values of those that are wanted, and the comparisons. One
 *             that is SIZED has its extents first. After ENDED, the rest of the calls are lost.
 *   callback: ASKING. Then any number of READ or WRITE, each with an argument's number and size,
 *             and answered by LENT; then GO_ON or GIVE_UP
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fenv.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime.h"

enum { RETURNED = 1, ENDED = 2, ASKING = 3, LENT = 4 };
enum { GIVE_UP = -1, GO_ON = 0, READ = 1, WRITE = 2 };
enum { GIVEN = 1, KEPT = 2, WANTED = 4, SIZED = 8, BLANK = 16 };
enum { BETWEEN_CALLS = -2, IN_CALL = -1 };
enum { UNUSED_BYTE = 0xa5, MOST_TRACED = 500000, MOST_ARGUMENTS = 4096 };
enum { LARGEST_RESTORED = 1 << 21, MOST_LEAKED_KILOBYTES = 1 << 18 };
/* Unmapped memory on both sides of each argument. A step into it is caught at once. */
#define GUARD_BYTES ((size_t)1 << 24)

struct request { int64_t entry, starts_session, seed, microseconds, most_steps; };
/* For ENDED, `detail` is the wait status and `steps` is the child's last `place`. */
struct reply { int64_t event, detail, steps, exceptions, comparisons; };

struct argument {
    char type;
    int64_t flags, parts, rank, count, size, resized[15];
    const int64_t *extents, *given;
    unsigned char *mapping, *data;
    size_t usable;
};

/* The parent sees this too, and so can send the replies that a child leaves behind. */
static struct {
    /* BETWEEN_CALLS, IN_CALL, or the number of the argument that a call went outside. */
    volatile int64_t place;
    int is_closed;
    size_t used;
    unsigned char bytes[1 << 18];
} *shared;

#ifdef __linux__
extern char __data_start[], _end[];
static char *const variables = __data_start, *const variables_end = _end;
#else
static char *const variables = NULL, *const variables_end = NULL;
#endif

extern void availkit_call(int entry);

static int requests, replies, argument_count;
static struct argument *arguments;
static char **entries;
static int64_t steps, most_steps;

void *availkit_address(int argument) { return arguments[argument].data; }
int64_t availkit_extent(int argument, int axis) { return arguments[argument].extents[axis]; }
int availkit_has_values(int at) { return (arguments[at].flags & (GIVEN | BLANK)) == GIVEN; }
int is_in_call(void) { return shared && shared->place == IN_CALL; }

/* No flag gives a function's result a first value, so one that is never set is what lay there. */
void availkit_clear_stack(void) {
    char room[1 << 14];
    memset(room, 0, sizeof room);
    __asm__ volatile("" : : "r"(room) : "memory");
}

void count_step(void) {
    if (++steps == most_steps) raise(SIGPROF);
}

/* A traced build reports each value here. The file "steps" gets its site, type and value. */
void availkit_step(int site, int is_real, int bits, const void *value) {
    static FILE *file;
    static long count;
    if (count++ >= MOST_TRACED || !(file = file ? file : fopen("steps", "wb"))) return;
    struct { int32_t site, is_real; double value; } step = {site, is_real, 0};
    if (!is_real) step.value = *(const int64_t *)value;
    else if (bits == 32) step.value = *(const float *)value;
    else step.value = *(const double *)value;
    fwrite(&step, sizeof step, 1, file);
}

static void leave_for_good(void) {
    shared->is_closed = 1;
    _exit(0);
}

static void receive(void *buffer, size_t size) {
    for (char *next = buffer; size;) {
        ssize_t count = read(requests, next, size);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) leave_for_good();
        next += count, size -= count;
    }
}

static int64_t receive_word(void) {
    int64_t word;
    receive(&word, sizeof word);
    return word;
}

static void flush(void) {
    for (size_t sent = 0; sent < shared->used;) {
        ssize_t count = write(replies, shared->bytes + sent, shared->used - sent);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) leave_for_good();
        sent += count;
    }
    shared->used = 0;
}

static void send(const void *buffer, size_t size) {
    for (const char *next = buffer; size;) {
        if (shared->used == sizeof shared->bytes) flush();
        size_t room = sizeof shared->bytes - shared->used, part = size < room ? size : room;
        memcpy(shared->bytes + shared->used, next, part);
        shared->used += part, next += part, size -= part;
    }
}

static void send_event(int64_t event, int64_t detail, int64_t place) {
    send(&(struct reply){event, detail, place, 0, 0}, sizeof(struct reply));
}

/* The bytes go through a copy, so that a bad address is a crash and not a half-sent message. */
void availkit_ask(int callback, void **addresses) {
    shared->place = BETWEEN_CALLS;
    send_event(ASKING, callback, 0);
    for (int64_t request; flush(), (request = receive_word()) != GO_ON;) {
        if (request == GIVE_UP) _exit(0);
        void *address = addresses[receive_word()];
        size_t size = receive_word();
        void *copy = malloc(size + 1);
        if (request == WRITE) receive(copy, size);
        shared->place = IN_CALL;
        memcpy(request == WRITE ? address : copy, request == WRITE ? copy : address, size);
        shared->place = BETWEEN_CALLS;
        send_event(LENT, 0, 0);
        if (request == READ) send(copy, size);
        free(copy);
    }
    shared->place = IN_CALL;
}

static void report_overrun(int argument) {
    shared->place = argument;
    _exit(0);
}

static void on_bad_address(int number, siginfo_t *fault, void *context) {
    (void)context;
    unsigned char *address = fault->si_addr;
    for (int i = 0; i < argument_count; i++)
        if (address >= arguments[i].mapping &&
            address < arguments[i].mapping + arguments[i].usable + 2 * GUARD_BYTES)
            report_overrun(i);
    signal(number, SIG_DFL);
}

static void on_time_up(int number) {
    if (shared->place != IN_CALL) return;
    signal(number, SIG_DFL);
    raise(number);
}

/* The types: f, d and l are float, double and long double; F is a double that is first rounded to a
 * float; a digit is an integer of so many bytes. */
static size_t size_of(char type) {
    if (type == 'l') return sizeof(long double);
    return type == 'f' ? 4 : type == 'd' || type == 'F' ? 8 : (size_t)(type - '0');
}

static void store(char type, void *data, int64_t place, int64_t word) {
    double real;
    memcpy(&real, &word, sizeof real);
    switch (type) {
    case 'f': ((float *)data)[place] = real, note_input((float)real, 1); break;
    case 'd': ((double *)data)[place] = real, note_input(real, 0); break;
    case 'F': ((double *)data)[place] = (float)real; break;
    case 'l': ((long double *)data)[place] = real; break;
    case '1': ((int8_t *)data)[place] = word; break;
    case '2': ((int16_t *)data)[place] = word; break;
    case '4': ((int32_t *)data)[place] = word; break;
    default: ((int64_t *)data)[place] = word;
    }
}

static int64_t fetch(char type, const void *data, int64_t place) {
    double real;
    switch (type) {
    case 'f': real = ((const float *)data)[place]; break;
    case 'l': real = ((const long double *)data)[place]; break;
    case '1': return ((const int8_t *)data)[place];
    case '2': return ((const int16_t *)data)[place];
    case '4': return ((const int32_t *)data)[place];
    default: return ((const int64_t *)data)[place];
    }
    int64_t word;
    memcpy(&word, &real, sizeof word);
    return word;
}

/* The argument ends where the guard begins. The bytes before it on its page get a known value. */
static void make_room(struct argument *argument) {
    size_t page = sysconf(_SC_PAGESIZE), usable = (argument->size / page + 1) * page;
    if (usable != argument->usable) {
        if (argument->mapping) munmap(argument->mapping, argument->usable + 2 * GUARD_BYTES);
        int anonymous = MAP_PRIVATE | MAP_ANONYMOUS;
        argument->mapping = mmap(NULL, usable + 2 * GUARD_BYTES, PROT_NONE, anonymous, -1, 0);
        argument->usable = usable;
        if (argument->mapping == MAP_FAILED ||
            mprotect(argument->mapping + GUARD_BYTES, usable, PROT_READ | PROT_WRITE))
            abort();
    }
    argument->data = argument->mapping + GUARD_BYTES + usable - argument->size;
    memset(argument->mapping + GUARD_BYTES, UNUSED_BYTE, usable - argument->size);
}

/* For an output that the Fortran has allocated. */
void availkit_resize(int number, const int64_t *extents) {
    struct argument *argument = &arguments[number];
    argument->count = argument->parts;
    for (int axis = 0; axis < argument->rank; axis++)
        argument->count *= argument->resized[axis] = extents[axis];
    argument->size = argument->count * size_of(argument->type);
    make_room(argument);
    memset(argument->data, 0, argument->size);
}

static const int64_t *take_argument(struct argument *argument, char *form, const int64_t *at) {
    int64_t earlier_size = argument->size, rank = argument->rank = form[2] - '0';
    argument->type = form[0], argument->count = argument->parts = form[1] - '0';
    argument->flags = *at++, argument->extents = at;
    for (int axis = 0; axis < rank; axis++) argument->count *= *at++;
    argument->size = argument->count * size_of(argument->type);
    argument->given = argument->flags & GIVEN ? at : NULL;
    if (!(argument->flags & KEPT) || argument->size != earlier_size) {
        make_room(argument);
        memset(argument->data, 0, argument->size);
    }
    for (int64_t i = 0; argument->given && i < argument->count; i++)
        store(argument->type, argument->data, i, *at++);
    return at;
}

static int is_filled_with(const unsigned char *bytes, size_t size, int value) {
    return !size || (bytes[0] == value && !memcmp(bytes, bytes + 1, size - 1));
}

static int has_changed(const struct argument *argument) {
    if (!argument->given) return !is_filled_with(argument->data, argument->size, 0);
    for (int64_t i = 0; i < argument->count; i++) {
        long double room[1];
        store(argument->type, room, 0, argument->given[i]);
        if (fetch(argument->type, room, 0) != fetch(argument->type, argument->data, i)) return 1;
    }
    return 0;
}

static void send_results(int exceptions) {
    const struct comparison *comparisons;
    struct reply reply = {RETURNED, argument_count, steps, exceptions, watched(&comparisons)};
    for (int i = 0; i < argument_count; i++) {
        const struct argument *one = &arguments[i];
        if (!is_filled_with(one->mapping + GUARD_BYTES, one->usable - one->size, UNUSED_BYTE))
            report_overrun(i);
        if (one->flags & WANTED) reply.detail += 8 * one->count;
        if (one->flags & SIZED) reply.detail += 8 * one->rank;
    }
    send(&reply, sizeof reply);
    for (int i = 0; i < argument_count; i++)
        send(&(char){!(arguments[i].flags & WANTED) && has_changed(&arguments[i])}, 1);
    for (const struct argument *one = arguments; one < arguments + argument_count; one++) {
        if (one->flags & SIZED) send(one->resized, 8 * one->rank);
        for (int64_t k = 0; one->flags & WANTED && k < one->count; k++)
            send(&(int64_t){fetch(one->type, one->data, k)}, 8);
    }
    send(comparisons, reply.comparisons * sizeof *comparisons);
}

static void start_session(const struct request *request) {
    struct timeval limit = {request->microseconds / 1000000, request->microseconds % 1000000};
    setitimer(ITIMER_PROF, &(struct itimerval){limit, limit}, NULL);
    /* For a call that waits without computing. It allows for a very busy machine. */
    alarm(30 + 10 * limit.tv_sec);
    if (lseek(STDOUT_FILENO, 0, SEEK_CUR) > 0 && !ftruncate(STDOUT_FILENO, 0))
        lseek(STDOUT_FILENO, 0, SEEK_SET);
    most_steps = request->most_steps;
    start_watching();
    start_nudging(request->seed);
}

static const int64_t *serve_call(const struct request *request) {
    const int64_t *at = (const int64_t *)(request + 1);
    char *forms = entries[request->entry];
    argument_count = strlen(forms) / 3;
    for (int i = 0; i < argument_count; i++) at = take_argument(&arguments[i], forms + 3 * i, at);

    feclearexcept(FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO | FE_INVALID);
    fesetround(rounding_mode());
    shared->place = IN_CALL;
    availkit_call(request->entry);
    shared->place = BETWEEN_CALLS;
    fesetround(FE_TONEAREST);
    int raised = fetestexcept(FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO | FE_INVALID);
    send_results(with_undefined(raised));
    return at;
}

static long kilobytes_used(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

/* Without `first_values`, it ends before its second session. */
static void serve(const char *first_values) {
    long sessions = 0, kilobytes = kilobytes_used();
    int64_t *message = NULL;
    for (size_t room = 0;;) {
        size_t words = receive_word();
        /* Not on the heap, where a step outside an allocated array would garble the later calls. */
        if (8 * words > room) {
            if (room) munmap(message, room);
            message = mmap(NULL, room = 16 * words, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        }
        mprotect(message, room, PROT_READ | PROT_WRITE);
        receive(message, 8 * words);
        mprotect(message, room, PROT_READ);
        for (const int64_t *at = message; at < message + words;) {
            const struct request *request = (const struct request *)at;
            if (request->entry < 0) exit(0);
            if (request->starts_session && sessions++) {
                /* Putting a pointer back does not free what it pointed to. */
                if (!first_values || kilobytes_used() > kilobytes + MOST_LEAKED_KILOBYTES) _exit(0);
                memcpy(variables, first_values, variables_end - variables);
            }
            if (request->starts_session) start_session(request);
            at = serve_call(request);
        }
        flush();
    }
}

int main(int argc, char **argv) {
    if (argc < 4) return 2;
    requests = atoi(argv[1]), replies = atoi(argv[2]), entries = argv + 4;
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    arguments = calloc(MOST_ARGUMENTS, sizeof *arguments);
    prepare_watching();
    prepare_nudging();

    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* An endless loop that prints must not fill the disk. */
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 28, 1 << 28});
    struct sigaction action = {.sa_sigaction = on_bad_address, .sa_flags = SA_SIGINFO};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    signal(SIGPROF, on_time_up);
    signal(SIGALRM, on_time_up);

    size_t size = variables_end - variables;
    char *first_values = atoi(argv[3]) || !size || size > LARGEST_RESTORED ? NULL : malloc(size);
    if (first_values) memcpy(first_values, variables, size);
    while (!shared->is_closed) {
        int status;
        shared->place = BETWEEN_CALLS;
        pid_t child = fork();
        if (child < 0) return 2;
        if (child == 0) serve(first_values);
        while (waitpid(child, &status, 0) < 0 && errno == EINTR) {}
        send_event(ENDED, status, shared->place);
        flush();
    }
}
