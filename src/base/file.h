/* Whole files, and files that appear whole or not at all. */
#ifndef TUMBLE_BASE_FILE_H
#define TUMBLE_BASE_FILE_H

#include <limits.h>

#include "base/text.h"

/* Adds the file to `contents`. One that cannot be read, or is over `limit` bytes, is bad input. */
tumble_status read_file(const char *path, size_t limit, struct text *contents);

/* These three go on after a short transfer, and leave the cause of a failure in errno. */
bool write_all(int descriptor, const void *bytes, size_t size);
bool write_all_at(int descriptor, const void *bytes, size_t size, int64_t offset);
bool read_all_at(int descriptor, void *bytes, size_t size, int64_t offset);

typedef struct {
    char text[PATH_MAX + 64];
} path_text;

/* A path too long for the system stays too long, and so fails where it is used. */
path_text make_path(const char *format, ...) PRINTF_LIKE(1);

/* Makes an empty file beside `path`, to be filled and then published or unlinked. A path that
 * cannot take a file is bad input. */
tumble_status draft_create(const char *path, path_text *draft);
/* Without `replace`, an existing file stays, and the draft gets a name beside it. */
tumble_status draft_publish(const char *draft, const char *path, bool replace);

/* Replaces the file in one move. */
tumble_status write_file(const char *path, const void *bytes, size_t size);

bool same_file(const char *a, const char *b);
/* Whether it is one of the files in a list, by whatever name. The list has a path on each line, and
 * may be NULL. */
bool is_listed_file(const char *list, const char *path);
/* The list of a study's own files as the facts of its result have kept it, or NULL. */
const char *files_read_for(const tumble_facts *result);
/* Refuses an output that is in such a list of a study's own files. */
tumble_status check_not_an_input(const char *inputs, const char *path);

/* A private folder for temporary files, and its removal with the files in it. */
tumble_status scratch_create(path_text *folder);
void remove_folder(const char *folder);
/* Spares the names that start with `spared`, unless that is NULL. */
void empty_folder(const char *folder, const char *spared);

/* On the disk of this path, or infinity where that is not known. */
double free_bytes(const char *path);

/* These wait until a file, or its name in its folder, is on the disk. They leave the cause of a
 * failure in errno. */
bool sync_descriptor(int descriptor);
bool sync_file(const char *path);
bool sync_name(const char *path);

#endif
