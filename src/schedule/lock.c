#include "schedule/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>
#include <xxhash.h>

/* A mark is "lock.MACHINE.PROCESS.START.FLOCK", each a number in hexadecimal. */
enum { MACHINE, PROCESS, START, HAS_FLOCK, FIELDS };

/* Two processes with the same value number their processes alike. */
static uint64_t this_machine(void) {
    struct utsname system = {0};
    struct stat space = {0};
    uname(&system);
    stat("/proc/self/ns/pid", &space);
    return XXH64(system.nodename, strlen(system.nodename), space.st_ino);
}

/* In ticks since the machine started, which tells a process from a later one with its number. 0 if
 * that is not known, and 1 for a process that has ended but is not yet waited for. */
static uint64_t start_of(uint64_t process) {
    struct text status = {0};
    read_file(make_path("/proc/%llu/stat", (unsigned long long)process).text, 1 << 16, &status);
    const char *field = strrchr(text_string(&status), ')');
    const bool ended = field && strncmp(field, ") Z", 3) == 0;
    for (int i = 2; field && i < 22; i++) {
        field = strchr(field + 1, ' ');
    }
    const uint64_t start = ended ? 1 : field ? strtoull(field, NULL, 10) : 0;
    text_free(&status);
    return start;
}

static bool has_ended(const uint64_t other[FIELDS], const uint64_t own[FIELDS]) {
    if (other[HAS_FLOCK] && own[HAS_FLOCK]) {
        return true;
    }
    if (other[MACHINE] != own[MACHINE]) {
        return false;
    }
    const uint64_t start = start_of(other[PROCESS]);
    return start ? start != other[START] : kill((pid_t)other[PROCESS], 0) != 0 && errno == ESRCH;
}

static bool read_mark(const char *name, uint64_t fields[FIELDS]) {
    char *rest = strncmp(name, LOCK, strlen(LOCK)) == 0 ? (char *)name + strlen(LOCK) : NULL;
    int count = 0;
    while (rest && *rest == '.' && count < FIELDS) {
        fields[count++] = strtoull(rest + 1, &rest, 16);
    }
    return count == FIELDS;
}

static tumble_status refuse(const char *result) {
    return fail(
        TUMBLE_BAD_INPUT,
        "%s: another run is writing this result; wait for it, or give this one another name",
        result);
}

/* Of two runs that start together, at least one sees the other's mark. */
static tumble_status check_marks(const char *folder, const char *result,
                                 const uint64_t own[FIELDS]) {
    DIR *listing = opendir(folder);
    if (!listing) {
        return fail(TUMBLE_FAILED, "%s: cannot read: %s", folder, strerror(errno));
    }
    tumble_status status = TUMBLE_OK;
    for (const struct dirent *entry = NULL; status == TUMBLE_OK && (entry = readdir(listing));) {
        uint64_t other[FIELDS];
        if (!read_mark(entry->d_name, other) || memcmp(other, own, sizeof other) == 0) {
            continue;
        }
        if (has_ended(other, own)) {
            unlinkat(dirfd(listing), entry->d_name, 0);
        } else if (other[MACHINE] == own[MACHINE]) {
            status = refuse(result);
        } else {
            status = fail(TUMBLE_BAD_INPUT,
                          "%s: another run, on another machine, is writing this result or was "
                          "killed, and this file system has no lock that could tell; if that run "
                          "has ended, remove %s/%s",
                          result, folder, entry->d_name);
        }
    }
    closedir(listing);
    return status;
}

tumble_status take_lock(int file, const char *folder, const char *result, path_text *mark) {
    const bool locked = flock(file, LOCK_EX | LOCK_NB) == 0;
    if (!locked && errno == EWOULDBLOCK) {
        return refuse(result);
    }
    const uint64_t process = (uint64_t)getpid();
    const uint64_t own[FIELDS] = {this_machine(), process, start_of(process), locked};
    *mark = make_path("%s/" LOCK ".%llx.%llx.%llx.%d", folder, (unsigned long long)own[MACHINE],
                      (unsigned long long)own[PROCESS], (unsigned long long)own[START], locked);
    const int made = open(mark->text, O_WRONLY | O_CREAT | (locked ? 0 : O_EXCL) | O_CLOEXEC, 0666);
    if (made < 0) {
        return errno == EEXIST ? refuse(result) /* on another thread */
                               : fail(TUMBLE_FAILED, "%s: cannot write there, in the folder %s: %s",
                                      result, folder, strerror(errno));
    }
    close(made);
    const tumble_status status = check_marks(folder, result, own);
    if (status != TUMBLE_OK) {
        unlink(mark->text);
    }
    return status;
}
