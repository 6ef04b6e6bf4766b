/* What pip has installed beside this library, when that came in a wheel. */
#ifndef TUMBLE_BASE_WHEEL_H
#define TUMBLE_BASE_WHEEL_H

#include "base/file.h"

/* The folder that holds the Python package `tumble`, or "" if this library is not in one. */
path_text site_packages(void);

/* Whether that folder has this file, as "ziglang/zig". */
bool find_installed(const char *file, path_text *found);

#endif
