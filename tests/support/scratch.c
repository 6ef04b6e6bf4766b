/* The working folder, and text and memory that last for a test. */
#include "support.h"

#include <dirent.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdlib.h>

static path_text folder;

static struct kept {
    void *pointer;
    void (*release)(void *);
    struct kept *next;
} * kept;

void *keep(void *pointer, void (*release)(void *)) {
    struct kept *entry = malloc(sizeof *entry);
    if (!entry || !pointer) {
        abort();
    }
    *entry = (struct kept){pointer, release, kept};
    kept = entry;
    return pointer;
}

void release_now(void *pointer) {
    struct kept **link = &kept;
    while ((*link)->pointer != pointer) {
        link = &(*link)->next;
    }
    struct kept *entry = *link;
    *link = entry->next;
    entry->release(pointer);
    free(entry);
}

void enter_scratch(void) {
    assert_ok(scratch_create(&folder));
    cr_assert_eq(chdir(folder.text), 0);
    setenv("TUMBLE_CACHE", TEST_CACHE, 1);
    unsetenv("TUMBLE_CC");
    unsetenv("CC");
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

void leave_scratch(void) {
    while (kept) {
        struct kept *entry = kept;
        kept = entry->next;
        entry->release(entry->pointer);
        free(entry);
    }
    nftw(folder.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void assert_near_at(double value, double expected, double tolerance, const char *what, int line) {
    if (!(fabs(value - expected) <= tolerance)) {
        cr_assert_fail("line %d: %s is %.17g, not %.17g within %g", line, what, value, expected,
                       tolerance);
    }
}

void assert_has(const char *text, const char *part) {
    cr_assert(text && strstr(text, part), "no '%s' in: %.3000s", part, text ? text : "nothing");
}

const char *format(const char *pattern, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, pattern);
    const int size = vasprintf(&text, pattern, arguments);
    va_end(arguments);
    return keep(size < 0 ? NULL : text, free);
}

const char *slurp(const char *path) {
    struct text contents = {0};
    assert_ok(read_file(path, 1 << 30, &contents));
    return contents.data ? keep(contents.data, free) : "";
}

void spit(const char *path, const char *text) { assert_ok(write_file(path, text, strlen(text))); }

const char *const *joined(const char *const *first, const char *const *second) {
    enum { MOST = 64 };
    const char **list = keep(calloc(MOST + 1, sizeof *list), free);
    int count = 0;
    while (first && *first && count < MOST) {
        list[count++] = *first++;
    }
    while (second && *second && count < MOST) {
        list[count++] = *second++;
    }
    return list;
}

int files_here(void) {
    DIR *listing = opendir(".");
    int count = 0;
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        count += entry->d_name[0] != '.';
    }
    if (listing) {
        closedir(listing);
    }
    return count;
}
