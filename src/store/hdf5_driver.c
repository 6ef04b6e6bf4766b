/* A driver through which HDF5 reads and writes a file of overlay.h.
 *
 * It has no way to lock a file or to compare two. So HDF5 neither marks a file as open for writing,
 * which a kill would leave behind, nor shares one with the program's own handles. And no write
 * fails in its eyes: it cannot close a file after that, and crashes on it at exit. */
#include <stdlib.h>
#include <string.h>

#include "store/format.h"

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

struct driven_file {
    H5FD_t public;
    struct overlay *overlay;
    haddr_t allocated; /* the end of what HDF5 has given out */
};

static hid_t driver_id = H5I_INVALID_HID;

static struct overlay *overlay_of(const H5FD_t *file) {
    return ((const struct driven_file *)file)->overlay;
}

static herr_t forget_driver(void) {
    driver_id = H5I_INVALID_HID;
    return 0;
}

static H5FD_t *open_file(const char *name, unsigned flags, hid_t list, haddr_t most) {
    (void)name, (void)flags, (void)most;
    struct overlay *const *given = H5Pget_driver_info(list);
    struct driven_file *file = given ? calloc(1, sizeof *file) : NULL;
    if (file) {
        file->overlay = overlay_share(*given);
    }
    return (H5FD_t *)file;
}

static herr_t close_file(H5FD_t *file) {
    overlay_close(overlay_of(file));
    free(file);
    return 0;
}

/* The last is for the drafts of checkpoint version 1. */
static herr_t query(const H5FD_t *file, unsigned long *features) {
    (void)file;
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA |
                H5FD_FEAT_DATA_SIEVE | H5FD_FEAT_AGGREGATE_SMALLDATA | H5FD_FEAT_SUPPORTS_SWMR_IO;
    return 0;
}

static haddr_t get_allocated(const H5FD_t *file, H5FD_mem_t type) {
    (void)type;
    return ((const struct driven_file *)file)->allocated;
}

static herr_t set_allocated(H5FD_t *file, H5FD_mem_t type, haddr_t end) {
    (void)type;
    ((struct driven_file *)file)->allocated = end;
    return 0;
}

static haddr_t get_size(const H5FD_t *file, H5FD_mem_t type) {
    (void)type;
    return (haddr_t)overlay_size(overlay_of(file));
}

/* HDF5 keeps the texts of attributes in heaps that have no checksum, and it crashes or hangs on a
 * wrong size there. A heap has a head, and then objects whose heads and sizes must fill it exactly.
 * The object 0 is its free space. */
static bool is_broken_heap(const struct overlay *file, int64_t at, const void *bytes, size_t size) {
    enum { LEAST_HEAP = 4096 };
    struct {
        uint16_t index, references;
        uint32_t reserved;
        uint64_t size;
    } head;
    if (size != LEAST_HEAP || memcmp(bytes, "GCOL\1\0\0", 8) != 0) {
        return false;
    }
    memcpy(&head, bytes, sizeof head);
    if (head.size < LEAST_HEAP || head.size > (uint64_t)(overlay_size(file) - at)) {
        return true;
    }
    const int64_t end = at + (int64_t)head.size;
    for (at += (int64_t)sizeof head; end - at >= (int64_t)sizeof head;
         at += (int64_t)(sizeof head + (head.size + 7) / 8 * 8)) {
        if (!overlay_read(file, at, sizeof head, &head) || head.size > (uint64_t)(end - at)) {
            return true;
        }
        if (head.index == 0) {
            return head.size != (uint64_t)(end - at);
        }
    }
    return at > end;
}

static _Thread_local struct deferred_read *deferred;

void hdf5_defer_read(struct deferred_read *read) { deferred = read; }

static herr_t read_bytes(H5FD_t *file, H5FD_mem_t type, hid_t list, haddr_t at, size_t size,
                         void *bytes) {
    (void)type, (void)list;
    const bool in_range = at < INT64_MAX / 2 && size < INT64_MAX / 2;
    if (in_range && deferred && bytes == deferred->bytes) {
        *deferred = (struct deferred_read){bytes, overlay_of(file), (int64_t)at, size};
        return 0;
    }
    return in_range && overlay_read(overlay_of(file), (int64_t)at, size, bytes) &&
                   !is_broken_heap(overlay_of(file), (int64_t)at, bytes, size)
               ? 0
               : -1;
}

static herr_t write_bytes(H5FD_t *file, H5FD_mem_t type, hid_t list, haddr_t at, size_t size,
                          const void *bytes) {
    (void)type, (void)list;
    overlay_write(overlay_of(file), (int64_t)at, size, bytes);
    return 0;
}

static herr_t fit_size(H5FD_t *file, hid_t list, hbool_t closing) {
    (void)list, (void)closing;
    overlay_resize(overlay_of(file), (int64_t)get_allocated(file, H5FD_MEM_DEFAULT));
    return 0;
}

static const H5FD_class_t driver = {
#if H5_VERSION_GE(1, 13, 2)
    .version = H5FD_CLASS_VERSION,
    .value = 465, /* of those left free for private drivers */
#endif
    .name = "tumble",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_STRONG,
    .terminate = forget_driver,
    .fapl_size = sizeof(struct overlay *),
    .open = open_file,
    .close = close_file,
    .query = query,
    .get_eoa = get_allocated,
    .set_eoa = set_allocated,
    .get_eof = get_size,
    .read = read_bytes,
    .write = write_bytes,
    .truncate = fit_size,
    .fl_map = H5FD_FLMAP_DICHOTOMY};

hid_t hdf5_open(struct overlay *file, unsigned flags) {
    driver_id = driver_id < 0 ? H5FDregister(&driver) : driver_id;
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    const hid_t creation = hdf5_ordered_list(H5P_FILE_CREATE);
    /* This version has checksums on its metadata. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
    /* Transfers are long, so a cache of chunks would only take memory. */
    H5Pset_cache(access, 0, 1, 0, 0);
    /* Or else a damaged draft is read again and again, as if it were still being written. */
    H5Pset_metadata_read_attempts(access, 1);
    const hid_t opened = H5Pset_driver(access, driver_id, &file) < 0 ? H5I_INVALID_HID
                         : flags == H5F_ACC_TRUNC ? H5Fcreate("tumble", flags, creation, access)
                                                  : H5Fopen("tumble", flags, access);
    H5Pclose(creation);
    H5Pclose(access);
    return opened;
}
