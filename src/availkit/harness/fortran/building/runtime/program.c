/* What a whole program is linked with. Its environment may ask for either of these:
 *
 *   AVAILKIT_SEED    to round in another way, in a build with nudges
 *   AVAILKIT_WRITES  a file that gets a line for each WRITE: the offset at which its output ends,
 *                    its line, its source and the file that it wrote to, with tabs between them
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime.h"

void count_step(void) {}
int is_in_call(void) { return 1; }
void watch_instruction(int operation, double first, double second, void *place) {}

__attribute__((constructor)) static void start(void) {
    const char *seed = getenv("AVAILKIT_SEED");
    prepare_nudging();
    start_nudging(seed ? atoll(seed) : 0);
    fesetround(rounding_mode());
}

#ifdef __linux__
/* How gfortran's description of an input or output statement begins. */
struct statement { int32_t flags, unit; const char *source; int32_t line; };
enum { TO_A_VARIABLE = 1 << 14 };

void _gfortran_st_write_done(struct statement *write) {
    static void (*done)(struct statement *);
    static int64_t (*tell)(int32_t *);
    static int32_t (*descriptor)(int32_t *);
    static FILE *list;
    if (!done) {
        done = dlsym(RTLD_NEXT, "_gfortran_st_write_done");
        tell = dlsym(RTLD_NEXT, "_gfortran_ftell");
        descriptor = dlsym(RTLD_NEXT, "_gfortran_fnum_i4");
        if (getenv("AVAILKIT_WRITES")) list = fopen(getenv("AVAILKIT_WRITES"), "w");
    }
    struct statement own = *write;
    done(write);
    if (!list || own.flags & TO_A_VARIABLE) return;
    char link[40], target[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor(&own.unit));
    if (readlink(link, target, sizeof target - 1) > 0)
        fprintf(list, "%ld\t%d\t%s\t%s\n", (long)tell(&own.unit), own.line, own.source, target);
}
#endif
