/* Using HDF5 beside a program that uses it too, and on the files of overlay.h. */
#ifndef TUMBLE_STORE_HDF5_USE_H
#define TUMBLE_STORE_HDF5_USE_H

#include <hdf5.h>

#include "store/overlay.h"

/* Stands before any call of HDF5, and holds to the end of its block. HDF5 then prints no error, and
 * no other thread of tumble is inside it, since not every build of it is safe for threads. The
 * program's own handler of errors is put back at the end. */
#define USING_HDF5 const int using_hdf5 __attribute__((cleanup(hdf5_leave), unused)) = hdf5_enter()
int hdf5_enter(void);
void hdf5_leave(const int *unused);

/* Of HDF5's last failure in such a block: its innermost cause, and whether that was memory. */
const char *hdf5_cause(void);
bool hdf5_lacked_memory(void);
/* Names the cause of a failure that HDF5 has not seen. */
void hdf5_set_cause(const char *format, ...) PRINTF_LIKE(1);

/* Takes over the space. */
bool hdf5_write_attribute(hid_t object, const char *name, hid_t type, hid_t space,
                          const void *value);
bool hdf5_read_rows(hid_t dataset, hid_t type, hsize_t first, hsize_t count, void *values);

/* `flags` are those of H5Fopen, or H5F_ACC_TRUNC to start an empty file. Closing the file closes
 * all that is open in it. A failure to write shows only in overlay_error(). */
hid_t hdf5_open(struct overlay *file, unsigned flags);

/* Until this is called with NULL, a read on this thread into `bytes` is only noted here. The caller
 * then makes it, outside HDF5, and so beside those of other threads. */
struct deferred_read {
    void *bytes;
    const struct overlay *file;
    int64_t at;
    size_t size;
};
void hdf5_defer_read(struct deferred_read *read);

/* Fails, with a message about the file `name`, unless `written` holds and the disk took it all. */
tumble_status hdf5_written(bool written, const struct overlay *file, const char *name);

#endif
