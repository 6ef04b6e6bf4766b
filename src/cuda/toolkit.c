#include "cuda/toolkit.h"

#include <stdlib.h>
#include <string.h>

#include "base/wheel.h"
#include "cuda/driver.h"

int newest_runnable_cuda(void) {
    const int version = driver_version();
    return version > 0 ? version / 1000 : NEWEST_CUDA;
}

struct search {
    const char *file;
    glob_t *found;
};

/* The first `length` bytes of `folder` are taken as they are, and `pattern` as a pattern. */
static void look_in(const struct search *s, const char *folder, size_t length,
                    const char *pattern) {
    struct text whole = {0};
    for (size_t i = 0; i < length; i++) {
        text_printf(&whole, strchr("*?[\\", folder[i]) ? "\\%c" : "%c", folder[i]);
    }
    text_printf(&whole, "/%s/%s", pattern, s->file);
    if (length > 0 && !whole.failed) {
        glob(whole.data, GLOB_APPEND | GLOB_BRACE, NULL, s->found);
    }
    text_free(&whole);
}

/* The variable holds a folder, or several with colons between them. One that is relative would load
 * code from wherever the command happens to run, so only CUDA's own variables may name such. */
static void look_under(const struct search *s, const char *variable, const char *pattern) {
    for (const char *rest = getenv(variable); rest && *rest; rest += *rest == ':') {
        const size_t length = strcspn(rest, ":");
        look_in(s, rest, *rest == '/' || strncmp(variable, "CUDA", 4) == 0 ? length : 0, pattern);
        rest += length;
    }
}

#define TOOLKIT "{lib64,lib,targets/*/lib}"
#define PIP "nvidia/*/lib"
#define PYTHON "lib/python3*/{site,dist}-packages/" PIP

void find_toolkit_library(const char *file, glob_t *found) {
    const struct search s = {file, found};
    /* A pattern that matches nothing stands for itself. */
    glob(file, GLOB_NOCHECK | (found->gl_pathv ? GLOB_APPEND : 0), NULL, found);
    look_under(&s, "CUDA_HOME", TOOLKIT);
    look_under(&s, "CUDA_PATH", TOOLKIT);
    look_under(&s, "CONDA_PREFIX", "{" TOOLKIT "," PYTHON "}");
    const path_text beside = site_packages();
    look_in(&s, beside.text, strlen(beside.text), PIP);
    look_under(&s, "VIRTUAL_ENV", PYTHON);
    look_under(&s, "PYTHONPATH", PIP);
    look_under(&s, "HOME", ".local/" PYTHON);
    look_under(&s, "PATH", "../" PYTHON); /* of each Python that has its programs there */
    look_in(&s, "/", 1, "{usr/local/cuda*,opt/cuda}/" TOOLKIT);
}
