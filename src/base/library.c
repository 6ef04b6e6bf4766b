#include "base/library.h"

#include <dlfcn.h>
#include <string.h>

#include "base/fork.h"

tumble_status bind_functions(void *library, const char *file, const char *const *names,
                             void *table) {
    for (size_t i = 0; names[i]; i++) {
        void *function = dlsym(library, names[i]);
        if (!function) {
            return fail(TUMBLE_UNAVAILABLE, "%s is too old: it lacks %s", file, names[i]);
        }
        memcpy((char *)table + i * sizeof function, &function, sizeof function);
    }
    return TUMBLE_OK;
}

tumble_status load_once(struct loaded *loaded, tumble_status (*load)(void)) {
    DELAYS_FORKS;
    pthread_mutex_lock(&loaded->lock);
    const tumble_status status = loaded->ready ? TUMBLE_OK : load();
    loaded->ready = status == TUMBLE_OK;
    pthread_mutex_unlock(&loaded->lock);
    return status;
}
