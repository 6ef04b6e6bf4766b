#include "compile/cache.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/file.h"
#include "base/number.h"

enum { LARGEST_KERNEL = 256 << 20 };

static tumble_status find_folder(path_text *folder) {
    static const char *const homes[][2] = {
        {"TUMBLE_CACHE", ""}, {"XDG_CACHE_HOME", "/tumble"}, {"HOME", "/.cache/tumble"}};
    for (int i = 0; i < COUNT(homes); i++) {
        const char *home = getenv(homes[i][0]);
        if (home && *home) {
            *folder = make_path("%s%s", home, homes[i][1]);
            return TUMBLE_OK;
        }
    }
    return fail(TUMBLE_FAILED, "HOME is not set");
}

static void make_folders(path_text path) {
    for (char *slash = strchr(path.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path.text, 0700);
        *slash = '/';
    }
    mkdir(path.text, 0700);
}

/* An entry is code that will run, so nobody else may be able to put one there. */
static tumble_status entry_path(const struct text *recipe, bool create, path_text *path) {
    path_text folder;
    struct stat about;
    TRY(find_folder(&folder));
    if (create) {
        make_folders(folder);
    }
    if (stat(folder.text, &about) != 0) {
        return fail(TUMBLE_FAILED, "cannot make the folder %s", folder.text);
    }
    if (about.st_uid != geteuid() || (about.st_mode & (S_IWGRP | S_IWOTH))) {
        return fail(TUMBLE_FAILED, "other users can write to %s", folder.text);
    }
    const XXH128_hash_t name = XXH3_128bits(recipe->data, recipe->size);
    *path = make_path("%s/%016llx%016llx.kernel", folder.text, (unsigned long long)name.high64,
                      (unsigned long long)name.low64);
    return TUMBLE_OK;
}

static XXH128_hash_t checksum(const struct text *recipe, const char *kernel, size_t size) {
    return XXH3_128bits_withSeed(kernel, size, XXH3_64bits(recipe->data, recipe->size));
}

static bool fetch(const struct text *recipe, struct text *kernel) {
    path_text path;
    XXH128_hash_t stored;
    if (entry_path(recipe, false, &path) == TUMBLE_OK &&
        read_file(path.text, LARGEST_KERNEL, kernel) == TUMBLE_OK && kernel->size > sizeof stored) {
        kernel->size -= sizeof stored;
        memcpy(&stored, kernel->data + kernel->size, sizeof stored);
        kernel->data[kernel->size] = '\0';
        if (XXH128_isEqual(stored, checksum(recipe, kernel->data, kernel->size))) {
            return true;
        }
    }
    text_free(kernel);
    return false;
}

static void store(const struct text *recipe, const struct text *kernel,
                  const tumble_options *options) {
    const XXH128_hash_t sum = checksum(recipe, kernel->data, kernel->size);
    struct text entry = {0};
    path_text path;
    text_add(&entry, kernel->data, kernel->size);
    text_add(&entry, &sum, sizeof sum);
    if (text_status(&entry) != TUMBLE_OK || entry_path(recipe, true, &path) != TUMBLE_OK ||
        write_file(path.text, entry.data, entry.size) != TUMBLE_OK) {
        notify(options, "the kernel was not cached: %s; set TUMBLE_CACHE to a private folder",
               tumble_error());
    }
    text_free(&entry);
}

tumble_status cache_fetch_or_build(const struct cache_request *wanted,
                                   const tumble_options *options, struct text *kernel,
                                   tumble_facts *about) {
    const double start = seconds_now();
    for (const char *const *flag = wanted->flags; *flag; flag++) {
        text_printf(wanted->recipe, "%s\n", *flag);
    }
    text_add(wanted->recipe, wanted->source->data, wanted->source->size);
    TRY(text_status(wanted->recipe));
    const bool cached = fetch(wanted->recipe, kernel);
    if (!cached) {
        TRY(wanted->build(wanted->context, kernel));
        store(wanted->recipe, kernel, options);
    }
    facts_text(about, "provenance", "kernel", cached ? "cached" : "compiled");
    facts_real(about, "provenance", "kernel_seconds", seconds_now() - start);
    return TUMBLE_OK;
}

void add_file_identity(const char *path, struct text *recipe) {
    struct stat about = {0};
    stat(path, &about);
    text_printf(recipe, "%s %lld %lld.%ld\n", path, (long long)about.st_size,
                (long long)about.st_mtim.tv_sec, about.st_mtim.tv_nsec);
}
