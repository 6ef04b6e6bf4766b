/* The kernel cache: compiled kernels in a folder that is private to the user.
 *
 * An entry's name is a hash of its recipe: all that shapes the kernel. It ends in a checksum of
 * the recipe and the kernel, so a damaged or misplaced entry is a miss, and is then written anew.
 */
#ifndef TUMBLE_BACKEND_CACHE_H
#define TUMBLE_BACKEND_CACHE_H

#include "base/options.h"
#include "base/text.h"

/* Fills `kernel`, which starts empty, and returns true on a hit. */
bool cache_fetch(const struct text *recipe, struct text *kernel);

/* A cache that cannot be written costs time and nothing else, so that is a notice. */
void cache_store(const struct text *recipe, const struct text *kernel,
                 const tumble_options *options);

#endif
