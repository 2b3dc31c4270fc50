/* Noting which files the Fortran looks for and does not find.
 *
 * It may go on without them, or stop with words of its own. gfortran's library opens and inquires
 * through these functions, and finds ours before the system's.
 */
#ifdef __linux__
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "runtime.h"

enum { LONGEST_LIST = 1 << 16 };

/* Each line of the list is a name, after "+" if the Fortran would make the file, and else "-". */
static void note_if_missing(const char *path, int would_make) {
    int error = errno;
    if (is_in_call() && faccessat(AT_FDCWD, path, F_OK, 0) && errno == ENOENT) {
        int list = openat(AT_FDCWD, "availkit-sought", O_WRONLY | O_CREAT | O_APPEND, 0600);
        if (lseek(list, 0, SEEK_END) < LONGEST_LIST) dprintf(list, "%c%s\n", "-+"[would_make], path);
        close(list);
    }
    errno = error;
}

int open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    if (!(flags & (O_TRUNC | O_EXCL))) note_if_missing(path, !!(flags & O_CREAT));
    return openat(AT_FDCWD, path, flags, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int access(const char *path, int how) {
    note_if_missing(path, 0);
    return faccessat(AT_FDCWD, path, how, 0);
}
#endif
