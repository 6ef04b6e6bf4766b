#include "base/wheel.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char in_wheel[] = "/tumble/lib/libtumble.so";

path_text site_packages(void) {
    Dl_info own = {0};
    char path[PATH_MAX] = "";
    /* The command loads this as bin/../lib/libtumble.so. */
    if (!dladdr(in_wheel, &own) || !realpath(own.dli_fname, path)) {
        return (path_text){""};
    }
    const int length = (int)strlen(path) - (int)strlen(in_wheel);
    return length > 0 && strcmp(path + length, in_wheel) == 0 ? make_path("%.*s", length, path)
                                                              : (path_text){""};
}

bool find_installed(const char *file, path_text *found) {
    const path_text folder = site_packages();
    *found = make_path("%s/%s", folder.text, file);
    return *folder.text && access(found->text, R_OK) == 0;
}
