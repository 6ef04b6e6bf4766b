#include "store/hdf5_use.h"

#include <pthread.h>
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

tumble_status hdf5_written(bool written, const struct overlay *file, const char *name) {
    if (overlay_error(file)) {
        return fail(TUMBLE_FAILED, "%s: cannot write: %s", name, strerror(overlay_error(file)));
    }
    return written              ? TUMBLE_OK
           : here.lacked_memory ? out_of_memory()
                                : fail(TUMBLE_FAILED, "%s: cannot write: %s", name, hdf5_cause());
}
