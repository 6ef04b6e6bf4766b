/* A library to preload, which brings about the faults that a test cannot otherwise time.
 *
 *   FAULT_KILL=N    kills the process before the Nth call that changes a file or a folder
 *   FAULT_FULL=N    from that call on, all that need room fail as on a full disk
 *   FAULT_FLOCK=1   flock() fails as on a file system without it
 *   FAULT_LOG=FILE  gets the name of each such call, and of its file */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static long setting(const char *name) {
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : 0;
}

static void log_call(const char *call, int descriptor, const char *path) {
    char link[64];
    char name[4096] = "";
    char line[4200];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    const char *file = getenv("FAULT_LOG");
    const int log = file && (path || readlink(link, name, sizeof name - 1) > 0)
                        ? open(file, O_WRONLY | O_CREAT | O_APPEND, 0600)
                        : -1;
    if (log >= 0) {
        path = path ? path : name;
        const int size = snprintf(line, sizeof line, "%s %s\n", call,
                                  strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
        syscall(SYS_write, log, line, size);
        close(log);
    }
}

/* Counts a call on an open file or a path, and returns whether the disk is full by then. */
static bool is_full_at(const char *call, int descriptor, const char *path) {
    static atomic_long calls;
    if (!path && descriptor <= STDERR_FILENO) {
        return false;
    }
    const long number = ++calls;
    log_call(call, descriptor, path);
    if (number == setting("FAULT_KILL")) {
        raise(SIGKILL);
    }
    return setting("FAULT_FULL") > 0 && number >= setting("FAULT_FULL");
}

static int refuse(int cause) {
    errno = cause;
    return -1;
}

/* The names of the parameters are glibc's, less their underscores. */
#pragma GCC visibility push(default)

ssize_t write(int fd, const void *buf, size_t n) {
    return is_full_at("write", fd, NULL) ? refuse(ENOSPC) : syscall(SYS_write, fd, buf, n);
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    return is_full_at("write", fd, NULL) ? refuse(ENOSPC)
                                         : syscall(SYS_pwrite64, fd, buf, n, offset);
}

int fsync(int fd) { return is_full_at("sync", fd, NULL) ? refuse(ENOSPC) : 0; }

int rename(const char *old, const char *new) {
    return is_full_at("name", -1, new) ? refuse(ENOSPC) : renameat(AT_FDCWD, old, AT_FDCWD, new);
}

int link(const char *from, const char *to) {
    return is_full_at("name", -1, to) ? refuse(ENOSPC) : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int mkdir(const char *path, mode_t mode) {
    return is_full_at("mkdir", -1, path) ? refuse(ENOSPC) : mkdirat(AT_FDCWD, path, mode);
}

int ftruncate(int fd, off_t length) {
    is_full_at("cut", fd, NULL);
    return (int)syscall(SYS_ftruncate, fd, length);
}

int unlinkat(int fd, const char *name, int flag) {
    is_full_at("remove", -1, name);
    return (int)syscall(SYS_unlinkat, fd, name, flag);
}

int unlink(const char *name) { return unlinkat(AT_FDCWD, name, 0); }
int rmdir(const char *path) { return unlinkat(AT_FDCWD, path, AT_REMOVEDIR); }

int flock(int fd, int operation) {
    return setting("FAULT_FLOCK") ? refuse(ENOSYS) : (int)syscall(SYS_flock, fd, operation);
}

#pragma GCC visibility pop
