/* The kernel cache: compiled kernels in a folder that is private to the user.
 *
 * An entry's name is a hash of its recipe: all that shapes the kernel. It ends in a checksum of
 * the recipe and the kernel, so a damaged or misplaced entry is a miss, and is then written anew.
 */
#ifndef TUMBLE_COMPILE_CACHE_H
#define TUMBLE_COMPILE_CACHE_H

#include "base/facts.h"
#include "base/options.h"
#include "base/text.h"

struct cache_request {
    struct text *recipe;      /* has the compiler's identity; the flags and the source are added */
    const char *const *flags; /* ends with NULL */
    const struct text *source;
    tumble_status (*build)(const void *context, struct text *kernel);
    const void *context;
};

/* Fills `kernel`, which starts empty, and adds where it came from to the group "provenance". A
 * cache that cannot be written costs time and nothing else, so that is only a notice. */
tumble_status cache_fetch_or_build(const struct cache_request *wanted,
                                   const tumble_options *options, struct text *kernel,
                                   tumble_facts *about);

/* Adds what tells this program or library from another, or from itself after an upgrade. */
void add_file_identity(const char *path, struct text *recipe);

#endif
