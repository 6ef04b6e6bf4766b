#include "base/library.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"

void *open_toolkit_library(const char *file) {
    const char *const homes[] = {getenv("CUDA_HOME"), getenv("CUDA_PATH"), "/usr/local/cuda"};
    void *library = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    for (int i = 0; !library && i < 2 * COUNT(homes); i++) {
        if (homes[i / 2] && *homes[i / 2]) {
            library =
                dlopen(make_path("%s/%s/%s", homes[i / 2], i % 2 ? "lib" : "lib64", file).text,
                       RTLD_NOW | RTLD_LOCAL);
        }
    }
    return library;
}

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
    pthread_mutex_lock(&loaded->lock);
    const tumble_status status = loaded->ready ? TUMBLE_OK : load();
    loaded->ready = status == TUMBLE_OK;
    pthread_mutex_unlock(&loaded->lock);
    return status;
}
