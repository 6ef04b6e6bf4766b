/* Finding the libraries of the CUDA toolkit, wherever users keep them. */
#ifndef TUMBLE_CUDA_TOOLKIT_H
#define TUMBLE_CUDA_TOOLKIT_H

#include <glob.h>

#include "base/file.h"

/* The oldest major release of CUDA that compiles the kernels, and the last that is looked for. */
enum { OLDEST_CUDA = 12, NEWEST_CUDA = 16 };

/* The newest major release that the driver can run, or NEWEST_CUDA if there is no driver. */
int newest_runnable_cuda(void);

/* Adds the paths that a library may have to `found`, which starts from {0} and is for globfree().
 * The first is its bare name, for the loader to find. Then come those under $CUDA_HOME, $CUDA_PATH,
 * $CONDA_PREFIX, pip's folders nvidia/ and the usual folders of the toolkit. */
void find_toolkit_library(const char *file, glob_t *found);

/* What a message should advise if none is found. */
#define INSTALL_ADVICE "install the toolkit or its packages from pip or conda, or set CUDA_HOME"

#endif
