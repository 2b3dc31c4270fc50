/* How near each comparison came to going the other way.
 *
 * gfortran's -fsanitize-coverage=trace-cmp calls the functions here with both operands. A site has
 * two reports in a session: of its first run, and of the nearest among its later ones. One that
 * looks a value up in a table has two more, of the entries that the value lies between.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fenv.h>
#include <math.h>
#include <stdlib.h>

#include "runtime.h"

enum { OF_INTEGERS, OF_REALS, HIDDEN };
enum { BELOW = 1, EQUAL = 2, ABOVE = 4 };
enum { SLOTS = 1 << 16, MOST_REPORTS = 1 << 14, LATER = 0xffff, USE_HISTORY = -1 };
/* The contexts of a table's entries start here. Only a short search may turn more than once. */
enum { ENTRY = 0x8000, LONGEST_SCAN = 100, LONGEST_HALVING = 8 };
/* Among the exceptions: a real became an integer that cannot hold it. */
enum { UNDEFINED = 1 << 16 };
#define CALLER __builtin_return_address(0)

/* The runs of one site, for as long as they look like a search through a table. */
struct lookup {
    /* The latest run that came out below, and the latest above. An exact tie counts as below. */
    struct comparison sides[2], last;
    uint32_t runs, turns, route;
    uint8_t is_left_steady, is_right_steady;
};

static struct {
    uint32_t session;
    struct { uint32_t site, session; int32_t first, later; } slots[SLOTS];
    struct comparison reports[3 * MOST_REPORTS];
    /* By the number of a site's later report. */
    struct lookup lookups[MOST_REPORTS];
} *seen;
static char *executable_start;
static int64_t report_count;
/* The outcomes of the last few comparisons. Those of A .AND. B are sought together by this. */
static unsigned history;
static int has_huge_conversion, is_undefined;

void prepare_watching(void) {
    Dl_info info;
    dladdr((void *)prepare_watching, &info);
    executable_start = info.dli_fbase;
    seen = calloc(1, sizeof *seen);
}

void start_watching(void) {
    seen->session++;
    has_huge_conversion = is_undefined = 0;
}

/* AINT and a wide integer take a huge number well. A conversion that cannot is invalid. */
int with_undefined(int exceptions) {
    is_undefined |= has_huge_conversion && exceptions & FE_INVALID;
    return exceptions | (is_undefined ? UNDEFINED : 0);
}

static void watch_conversion(double x) { has_huge_conversion |= !(fabs(x) < 0x1p31); }

static int is_lookup(const struct lookup *lookup) {
    return lookup->is_left_steady != lookup->is_right_steady &&
           lookup->runs <= (lookup->turns > 1 ? LONGEST_HALVING : LONGEST_SCAN);
}

/* An entry is known by the outcomes that lead to it. */
static void follow_lookup(struct lookup *lookup, struct comparison run) {
    if (lookup->runs++) {
        const struct comparison *last = &lookup->last;
        double step = fabs(run.left - last->left) + fabs(run.right - last->right);
        int is_counter = run.kind == OF_INTEGERS && step == 1 && lookup->runs == 2;
        lookup->is_left_steady &= run.left == last->left && !is_counter;
        lookup->is_right_steady &= run.right == last->right && !is_counter;
        lookup->turns += (run.gap > 0) != (last->gap > 0);
    }
    run.context = ENTRY | lookup->route * 2654435761u >> 18;
    lookup->last = lookup->sides[run.gap > 0] = run;
    lookup->route = 31 * lookup->route + 1 + (run.gap > 0);
}

int64_t watched(const struct comparison **comparisons) {
    int64_t count = report_count;
    for (int64_t i = 0; i < report_count; i++)
        for (int side = 0; seen->reports[i].context == LATER && side < 2; side++)
            if (is_lookup(&seen->lookups[i]) && seen->lookups[i].sides[side].relations)
                seen->reports[count++] = seen->lookups[i].sides[side];
    *comparisons = seen->reports;
    return count;
}

static void watch(void *place, int kind, int context, double left, double right, double gap) {
    count_step();
    if (isnan(gap)) return;
    int relation = gap < 0 ? BELOW : gap > 0 ? ABOVE : EQUAL;
    uint32_t site = (char *)place - executable_start, slot = site * 2654435761u >> 16;
    while (seen->slots[slot].session == seen->session && seen->slots[slot].site != site)
        slot = (slot + 1) % SLOTS;
    struct comparison report = {site, LATER, kind, relation, left, right, gap};
    int is_first = seen->slots[slot].session != seen->session;
    if (!is_first && seen->slots[slot].later >= 0) {
        struct comparison *nearest = &seen->reports[seen->slots[slot].later];
        struct lookup *lookup = &seen->lookups[seen->slots[slot].later];
        if (is_lookup(lookup)) follow_lookup(lookup, report);
        report.relations = nearest->relations |= relation;
        if (fabs(gap) < fabs(nearest->gap)) *nearest = report;
    } else if (report_count < MOST_REPORTS) {
        if (is_first) {
            report.context = context == USE_HISTORY ? history : (unsigned)context;
            seen->slots[slot].first = report_count;
        } else {
            struct lookup *lookup = &seen->lookups[report_count];
            *lookup = (struct lookup){0};
            lookup->is_left_steady = lookup->is_right_steady = kind != HIDDEN;
            follow_lookup(lookup, seen->reports[seen->slots[slot].first]);
            follow_lookup(lookup, report);
        }
        seen->slots[slot].site = site, seen->slots[slot].session = seen->session;
        seen->slots[slot].later = is_first ? -1 : report_count;
        seen->reports[report_count++] = report;
    }
    if (kind != HIDDEN) history = (history << 2 | (relation == ABOVE ? 3 : relation)) & 0x3ff;
}

static void watch_integers(void *place, int64_t left, int64_t right) {
    watch(place, OF_INTEGERS, USE_HISTORY, left, right, (__int128)left - right);
}

static void watch_reals(void *place, double left, double right) {
    watch(place, OF_REALS, USE_HISTORY, left, right, left == right ? 0 : left - right);
}

/* Where the constant comes first in the call, it is put on the right, as it is mostly written. */
#define WATCH_INTEGERS(bytes, type)                                                               \
    void __sanitizer_cov_trace_cmp##bytes(type a, type b) { watch_integers(CALLER, a, b); }       \
    void __sanitizer_cov_trace_const_cmp##bytes(type a, type b) { watch_integers(CALLER, b, a); }
WATCH_INTEGERS(1, int8_t)
WATCH_INTEGERS(2, int16_t)
WATCH_INTEGERS(4, int32_t)
WATCH_INTEGERS(8, int64_t)
void __sanitizer_cov_trace_cmpf(float a, float b) { watch_reals(CALLER, a, b); }
void __sanitizer_cov_trace_cmpd(double a, double b) { watch_reals(CALLER, a, b); }

/* SELECT CASE and the computed GO TO. The top byte of the site numbers the cases. */
void __sanitizer_cov_trace_switch(int64_t value, const int64_t *cases) {
    unsigned before = history;
    for (int64_t i = 0; i < cases[0] && i < 255; i++) {
        int64_t label = cases[1] == 32 ? (int32_t)cases[2 + i] : cases[2 + i];
        history = before;
        watch_integers((char *)CALLER + (i << 24), cases[1] == 32 ? (int32_t)value : value, label);
    }
}

/* Ports go wrong at halves in ways that depend on the sign, and on which neighbour is even. */
static void watch_rounding(void *place, double x) {
    watch_conversion(x);
    double below = floor(x), half = below + 0.5;
    int context = (x < 0) + 2 * (floor(below / 2) * 2 == below);
    if (fabs(x) < 0x1p51) watch(place, HIDDEN, context, x, half, x - half);
}

static void watch_remainder(void *place, double x, double y) {
    double gap = remainder(x, y);
    watch(place, HIDDEN, (x < 0) + 2 * (y < 0) + 4 * (gap == x), x, x - gap, gap);
}

void watch_instruction(int operation, double first, double second, void *place) {
    if (operation == EXTREME) watch(place, HIDDEN, 0, first, second, first - second);
    if (operation == TRUNCATE) watch_conversion(second), watch_remainder(place, second, 1);
    if (operation == ROUND) watch_rounding(place, second);
    if (operation == MASK) {
        /* ABS and SIGN: the other operand is a mask, which reads as a NaN or as -0. */
        double value = isnan(first) || (first == 0 && signbit(first)) ? second : first;
        watch(place, HIDDEN, 0, value, 0, value);
    }
}

/* building/assembly.py puts these in the place of the functions that gfortran calls. */
#define WATCH_ROUNDING(result, name, type)                                                        \
    result availkit_watched_##name(type x) { return watch_rounding(CALLER, x), name(x); }
#define WATCH_REMAINDER(name, type)                                                               \
    type availkit_watched_##name(type x, type y) {                                                \
        return watch_remainder(CALLER, x, y), name(x, y);                                         \
    }
#define WATCH_EXTREME(name, type)                                                                 \
    type availkit_watched_##name(type x, type y) {                                                \
        return watch_instruction(EXTREME, x, y, CALLER), name(x, y);                              \
    }
#define WATCH_FUNCTIONS(type, f)                                                                  \
    WATCH_ROUNDING(long, lround##f, type)                                                         \
    WATCH_ROUNDING(long long, llround##f, type)                                                   \
    WATCH_ROUNDING(type, round##f, type)                                                          \
    WATCH_REMAINDER(fmod##f, type)                                                                \
    WATCH_EXTREME(fmax##f, type)                                                                  \
    WATCH_EXTREME(fmin##f, type)
WATCH_FUNCTIONS(double, )
WATCH_FUNCTIONS(float, f)
