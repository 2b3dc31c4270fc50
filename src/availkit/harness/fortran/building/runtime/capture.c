/* Keeping some of the calls that a program makes of one routine.
 *
 * Probes at the routine's entry and exit hand over its variables. A call is kept if it is the first
 * to take some branch, if it holds the least or the greatest value of a variable, or by lot. As the
 * program ends, the kept calls go to the file that AVAILKIT_CALLS names:
 *
 *   the file:    the number of calls; each kept call; how many that took a branch or held an
 *                extreme there was no room for; and -1. All are words of 64 bits.
 *   a call:      its number, why it is kept, its size, the size of its part from before the call
 *   a variable:  its number, its rank or -1 if it is not there, its size, its extents, its bytes
 */
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FOR_A_BRANCH, FOR_AN_EXTREME, BY_LOT };
enum { MOST_VARIABLES = 4096, MOST_FOR_BRANCHES = 1000, LOTS = 60, EDGES = 1 << 20 };
/* Well within the limit on a run's files. */
enum { MOST_BYTES = 16 << 20 };

struct call { int64_t number, why, size, before, room; char *bytes; };
struct extreme { double value; struct call call; };

static struct call now, branches[MOST_FOR_BRANCHES], lots[LOTS];
/* By variable, by before or after, and by least or greatest. */
static struct extreme extremes[MOST_VARIABLES][2][2], *beaten[4 * MOST_VARIABLES];
static int64_t calls, branch_count, beaten_count, unwritten, depth, open_extents[MOST_VARIABLES];
static unsigned char edges[EDGES], has_new_edge, is_after;
static uintptr_t last_place;

/* gfortran calls this in every basic block, under -fsanitize-coverage=trace-pc. */
void __sanitizer_cov_trace_pc(void) {
    if (!depth || is_after) return;
    uintptr_t place = (uintptr_t)__builtin_return_address(0) - (uintptr_t)edges;
    unsigned char *edge = &edges[(place ^ last_place * 2654435761u) % EDGES];
    if (!*edge) *edge = has_new_edge = 1;
    last_place = place;
}

static void make_room(struct call *call, int64_t size) {
    if (size > call->room && !(call->bytes = realloc(call->bytes, call->room = 2 * size))) abort();
}

static void keep(struct call *kept, int why) {
    make_room(kept, now.size);
    memcpy(kept->bytes, now.bytes, now.size);
    kept->number = calls, kept->why = why, kept->size = now.size, kept->before = now.before;
}

/* An array of no stated length may end where the memory does. */
static int64_t readable(const char *start, int64_t size) {
#ifdef __linux__
    extern char __data_start[], _end[];
    const char *ends[] = {_end, sbrk(0), (char *)environ}, *starts[] = {__data_start, _end, (char *)&size};
    for (int i = 0; i < 3; i++)
        if (start >= starts[i] && start < ends[i]) return ends[i] - start < size ? ends[i] - start : size;
#endif
    const char *page = (const char *)((uintptr_t)start | 4095) + 1;
    while (page < start + size && (!access(page, F_OK) || errno != EFAULT)) page += 4096;
    return page - start < size ? page - start : size;
}

static void note_extremes(int variable, int type, const void *data, int64_t count) {
    struct extreme *own = extremes[variable][is_after];
    for (int64_t i = 0; i < count; i++) {
        double value = type == 'd'   ? ((const double *)data)[i]
                       : type == 'f' ? ((const float *)data)[i]
                       : type == '8' ? ((const int64_t *)data)[i]
                       : type == '4' ? ((const int32_t *)data)[i]
                       : type == '2' ? ((const int16_t *)data)[i]
                                     : ((const int8_t *)data)[i];
        for (int side = 0; side < 2 && isfinite(value); side++) {
            struct extreme *one = &own[side];
            if (one->call.number && (side ? value <= one->value : value >= one->value)) continue;
            if (one->call.number != calls) beaten[beaten_count++] = one;
            one->value = value, one->call.number = calls;
        }
    }
}

/* A last extent below 0 is that of an array of no stated length: so many at the most. Extremes are
 * sought only in the first `used` of those, since other variables lie beyond its end. */
void availkit_take(int variable, int type, int rank, const int64_t *extents, int64_t used,
                   int64_t each, const void *data) {
    if (depth != 1) return;
    int64_t own[15], size = rank < 0 ? 0 : each, watched = INT64_MAX;
    for (int axis = 0; axis < rank; axis++) {
        if ((own[axis] = extents[axis]) < 0) {
            int64_t most = size ? readable(data, -own[axis] * size) / size : 0;
            own[axis] = open_extents[variable] = is_after ? open_extents[variable] : most;
            watched = used * size;
        }
        size *= own[axis];
    }
    int64_t head[] = {variable, rank, size}, shape = rank > 0 ? 8 * rank : 0;
    make_room(&now, now.size + sizeof head + shape + size);
    memcpy(now.bytes + now.size, head, sizeof head), now.size += sizeof head;
    if (shape) memcpy(now.bytes + now.size, own, shape), now.size += shape;
    memcpy(now.bytes + now.size, data, size), now.size += size;
    if (watched > size) watched = size;
    if (type) note_extremes(variable, type, data, watched / (type == 'd' ? 8 : type == 'f' ? 4 : type - '0'));
}

/* Within a call, the routine's calls of itself are passed over. */
void availkit_enter(void) {
    if (!depth++) calls++, now.size = beaten_count = has_new_edge = last_place = 0;
}

void availkit_leave(void) {
    if (depth == 1) now.before = now.size, is_after = 1;
}

void availkit_left(void) {
    static uint64_t lot = 1;
    if (--depth) return;
    is_after = 0;
    if (has_new_edge && branch_count < MOST_FOR_BRANCHES) keep(&branches[branch_count++], FOR_A_BRANCH);
    while (beaten_count) keep(&beaten[--beaten_count]->call, FOR_AN_EXTREME);
    lot = lot * 6364136223846793005u + 1442695040888963407u;
    uint64_t place = calls <= LOTS ? calls - 1 : (lot >> 24) % calls;
    if (place < LOTS) keep(&lots[place], BY_LOT);
}

/* A call that is kept for several reasons is written once, for the first. */
static void write_call(FILE *file, const struct call *call) {
    static int64_t written[MOST_FOR_BRANCHES + 4 * MOST_VARIABLES + LOTS], count, bytes;
    /* One that the program stopped in has no part from after it. */
    if (!call->size || (depth && call->number == calls)) return;
    for (int i = 0; i < count; i++)
        if (written[i] == call->number) return;
    written[count++] = call->number;
    if (count > 1 && bytes + call->size > MOST_BYTES) {
        unwritten += call->why != BY_LOT;
        return;
    }
    bytes += call->size;
    fwrite(call, sizeof(int64_t), 4, file);
    fwrite(call->bytes, 1, call->size, file);
}

__attribute__((destructor)) static void write_calls(void) {
    FILE *file = fopen(getenv("AVAILKIT_CALLS"), "wb");
    if (!file) return;
    fwrite(&calls, sizeof calls, 1, file);
    for (int i = 0; i < branch_count; i++) write_call(file, &branches[i]);
    for (int i = 0; i < 4 * MOST_VARIABLES; i++) write_call(file, &(&extremes[0][0][0])[i].call);
    for (int i = 0; i < LOTS; i++) write_call(file, &lots[i]);
    if (!ferror(file)) fwrite((int64_t[]){unwritten, -1}, sizeof(int64_t), 2, file);
    fclose(file);
}
