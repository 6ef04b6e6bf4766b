#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

tumble_status read_file(const char *path, size_t limit, struct text *contents) {
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return fail(TUMBLE_BAD_INPUT, "%s: cannot read: %s", path, strerror(errno));
    }
    char block[16384];
    size_t total = 0;
    for (size_t got = 0; total <= limit && (got = fread(block, 1, sizeof block, file)) > 0;
         total += got) {
        text_add(contents, block, got);
    }
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause) {
        return fail(TUMBLE_BAD_INPUT, "%s: cannot read: %s", path, strerror(cause));
    }
    if (total > limit) {
        return fail(TUMBLE_BAD_INPUT, "%s: the file is over the limit of %zu MiB", path,
                    limit >> 20);
    }
    return text_status(contents);
}

/* An offset below zero stands for the descriptor's own. */
bool write_all_at(int descriptor, const void *bytes, size_t size, int64_t offset) {
    for (size_t done = 0; done < size;) {
        const char *rest = (const char *)bytes + done;
        const ssize_t wrote = offset < 0
                                  ? write(descriptor, rest, size - done)
                                  : pwrite(descriptor, rest, size - done, offset + (off_t)done);
        if (wrote < 0 && errno != EINTR) {
            return false;
        }
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    return true;
}

bool write_all(int descriptor, const void *bytes, size_t size) {
    return write_all_at(descriptor, bytes, size, -1);
}

bool read_all_at(int descriptor, void *bytes, size_t size, int64_t offset) {
    for (size_t done = 0; done < size;) {
        const ssize_t got =
            pread(descriptor, (char *)bytes + done, size - done, offset + (off_t)done);
        if (got == 0) {
            errno = ENODATA;
        }
        if (got <= 0 && errno != EINTR) {
            return false;
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

path_text make_path(const char *format, ...) {
    path_text path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

tumble_status draft_create(const char *path, path_text *draft) {
    static atomic_uint serial;
    struct stat existing;
    if (!*path || (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))) {
        return fail(TUMBLE_BAD_INPUT, "'%s' cannot be an ordinary file; name another", path);
    }
    for (;;) {
        *draft = make_path("%s.%ld-%u.tmp", path, (long)getpid(), serial++);
        const int descriptor = open(draft->text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            close(descriptor);
            return TUMBLE_OK;
        }
        if (errno != EEXIST) {
            return fail(errno == ENOSPC ? TUMBLE_FAILED : TUMBLE_BAD_INPUT,
                        "%s: cannot write there: %s", path, strerror(errno));
        }
    }
}

tumble_status draft_publish(const char *draft, const char *path, bool replace) {
    if (!replace) {
        if (link(draft, path) == 0) {
            unlink(draft);
            return TUMBLE_OK;
        }
        /* A file system without hard links gets a plain rename. */
        if (errno == EEXIST || access(path, F_OK) == 0) {
            const path_text aside = make_path("%s.%ld", path, (long)getpid());
            rename(draft, aside.text);
            return fail(TUMBLE_FAILED,
                        "%s appeared during the run and was left alone; this run's file is %s",
                        path, aside.text);
        }
    }
    if (rename(draft, path) != 0) {
        return fail(TUMBLE_FAILED, "cannot rename %s to %s: %s", draft, path, strerror(errno));
    }
    return TUMBLE_OK;
}

tumble_status write_file(const char *path, const void *bytes, size_t size) {
    path_text draft;
    TRY(draft_create(path, &draft));
    const int descriptor = open(draft.text, O_WRONLY | O_CLOEXEC);
    bool written = descriptor >= 0 && write_all(descriptor, bytes, size);
    written = descriptor >= 0 && close(descriptor) == 0 && written;
    const tumble_status status =
        written ? draft_publish(draft.text, path, true)
                : fail(TUMBLE_FAILED, "%s: cannot write: %s", path, strerror(errno));
    if (status != TUMBLE_OK) {
        unlink(draft.text);
    }
    return status;
}

bool same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool is_listed_file(const char *list, const char *path) {
    for (const char *line = list; line && *line;) {
        const size_t length = strcspn(line, "\n");
        if (same_file(make_path("%.*s", (int)length, line).text, path)) {
            return true;
        }
        line += length + (line[length] != 0);
    }
    return false;
}

const char *files_read_for(const tumble_facts *result) {
    return tumble_facts_find(result, "provenance", "files_read");
}

tumble_status check_not_an_input(const char *inputs, const char *path) {
    return is_listed_file(inputs, path)
               ? fail(TUMBLE_BAD_INPUT,
                      "%s is the study itself or a file that it reads, and is never replaced; give "
                      "the output another name",
                      path)
               : TUMBLE_OK;
}

tumble_status scratch_create(path_text *folder) {
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    *folder = make_path("%s/tumble-XXXXXX", parent);
    if (!mkdtemp(folder->text)) {
        return fail(TUMBLE_FAILED, "cannot make a temporary folder in %s: %s; set TMPDIR", parent,
                    strerror(errno));
    }
    return TUMBLE_OK;
}

void empty_folder(const char *folder, const char *spared) {
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        const bool stays = strcmp(name, ".") == 0 || strcmp(name, "..") == 0 ||
                           (spared && strncmp(name, spared, strlen(spared)) == 0);
        if (!stays && unlinkat(dirfd(listing), name, 0) != 0 && errno == EISDIR) {
            remove_folder(make_path("%s/%s", folder, name).text);
        }
    }
    if (listing) {
        closedir(listing);
    }
}

void remove_folder(const char *folder) {
    empty_folder(folder, NULL);
    rmdir(folder);
}

double free_bytes(const char *path) {
    struct statvfs disk;
    return statvfs(path, &disk) == 0 && disk.f_blocks > 0
               ? (double)disk.f_bavail * (double)disk.f_frsize
               : (double)INFINITY;
}

/* Some file systems cannot sync a folder, and say so. */
bool sync_descriptor(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
}

bool sync_file(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const bool synced = descriptor >= 0 && sync_descriptor(descriptor);
    const int cause = errno;
    if (descriptor >= 0) {
        close(descriptor);
    }
    errno = cause;
    return synced;
}

/* A folder that may be written but not read cannot be opened to sync it. */
bool sync_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return sync_file(make_path("%.*s.", slash ? (int)(slash + 1 - path) : 0, path).text) ||
           errno == EACCES;
}
