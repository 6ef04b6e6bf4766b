/* A file whose first bytes can be kept from changing on the disk, for as long as a checkpoint
 * relies on them. What is written over them waits in memory, as an overlay of pages, and is saved
 * with the next checkpoint. So a kill or a full disk at any moment leaves the file as some
 * checkpoint knew it, with more bytes at its end. Several threads may read it at once, but only one
 * may use it otherwise. */
#ifndef TUMBLE_STORE_OVERLAY_H
#define TUMBLE_STORE_OVERLAY_H

#include "base/text.h"

struct overlay;

/* `flags` are those of open(). Gives NULL, and leaves the cause in errno, if that fails. */
struct overlay *overlay_open(const char *path, int flags);
/* Adds a user. The last to close the file cuts off what is not kept, to give the room back. */
struct overlay *overlay_share(struct overlay *file);
void overlay_close(struct overlay *file);

int64_t overlay_size(const struct overlay *file);
void overlay_resize(struct overlay *file, int64_t size);
/* Beyond the end it gives zeros. */
bool overlay_read(const struct overlay *file, int64_t offset, size_t size, void *bytes);

/* Once the disk refuses a write, all go to the overlay, so that the writer can still wind up.
 * overlay_error() then has the errno, and is 0 until then. */
void overlay_write(struct overlay *file, int64_t offset, size_t size, const void *bytes);
int overlay_error(const struct overlay *file);

/* Keeps all that the file has now, and adds the overlay to `bytes`. */
void overlay_save(struct overlay *file, struct text *bytes);
/* Takes a file that was just opened back to that point. Returns false if it is too short for it. */
bool overlay_restore(struct overlay *file, struct unpacker *from);

/* Both leave the whole contents on the disk for good, or the cause of a failure in errno. The first
 * changes what was kept, so the latest checkpoint must have the overlay as it now is. */
bool overlay_apply(struct overlay *file);
bool overlay_copy(const struct overlay *file, const char *path);

#endif
