#include "store/hdf5_use.h"

#include <pthread.h>
#include <stdarg.h>
#include <string.h>

#include "base/fork.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static _Thread_local struct {
    int depth;
    char cause[256];
    bool lacked_memory;
    /* The program's handler, which may be of HDF5's older kind. */
    unsigned is_newer;
    H5E_auto2_t newer;
    herr_t (*older)(void *);
    void *context;
} here;

static herr_t note_error(unsigned depth, const H5E_error2_t *error, void *context) {
    (void)context;
    if (depth == 0 && error->desc) {
        snprintf(here.cause, sizeof here.cause, "%.*s", (int)strcspn(error->desc, "\n"),
                 error->desc);
        here.lacked_memory = error->min_num == H5E_CANTALLOC || error->min_num == H5E_NOSPACE;
    }
    return 0;
}

static herr_t on_error(hid_t stack, void *context) {
    return H5Ewalk2(stack, H5E_WALK_UPWARD, note_error, context);
}

int hdf5_enter(void) {
    if (here.depth++ > 0) {
        return 0;
    }
    delay_forks();
    pthread_mutex_lock(&lock);
    here.cause[0] = '\0';
    here.lacked_memory = false;
    H5Eauto_is_v2(H5E_DEFAULT, &here.is_newer);
    if (here.is_newer) {
        H5Eget_auto2(H5E_DEFAULT, &here.newer, &here.context);
    } else {
#ifndef H5_NO_DEPRECATED_SYMBOLS
        H5Eget_auto1(&here.older, &here.context);
#endif
    }
    H5Eset_auto2(H5E_DEFAULT, on_error, NULL);
    return 0;
}

void hdf5_leave(const int *unused) {
    (void)unused;
    if (--here.depth > 0) {
        return;
    }
    if (here.is_newer) {
        H5Eset_auto2(H5E_DEFAULT, here.newer, here.context);
    } else {
#ifndef H5_NO_DEPRECATED_SYMBOLS
        H5Eset_auto1(here.older, here.context);
#endif
    }
    pthread_mutex_unlock(&lock);
    allow_forks(NULL);
}

const char *hdf5_cause(void) {
    return *here.cause ? here.cause : "its contents are not as expected";
}

bool hdf5_lacked_memory(void) { return here.lacked_memory; }

void hdf5_set_cause(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(here.cause, sizeof here.cause, format, arguments);
    va_end(arguments);
}

bool hdf5_write_attribute(hid_t object, const char *name, hid_t type, hid_t space,
                          const void *value) {
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;
    H5Sclose(space);
    return attribute >= 0 && H5Aclose(attribute) >= 0 && written;
}

bool hdf5_read_rows(hid_t dataset, hid_t type, hsize_t first, hsize_t count, void *values) {
    const hid_t memory = H5Screate_simple(1, &count, NULL);
    const hid_t space = H5Dget_space(dataset);
    const bool read = H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, NULL, &count, NULL) >= 0 &&
                      H5Dread(dataset, type, memory, space, H5P_DEFAULT, values) >= 0;
    H5Sclose(space);
    H5Sclose(memory);
    return read;
}

tumble_status hdf5_written(bool written, const struct overlay *file, const char *name) {
    if (overlay_error(file)) {
        return fail(TUMBLE_FAILED, "%s: cannot write: %s", name, strerror(overlay_error(file)));
    }
    return written              ? TUMBLE_OK
           : here.lacked_memory ? out_of_memory()
                                : fail(TUMBLE_FAILED, "%s: cannot write: %s", name, hdf5_cause());
}
