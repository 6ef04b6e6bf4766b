/* NVIDIA's libraries and BLAS are loaded when first needed, so the binary starts fast and without
 * them. A table of their functions is declared from a list, with the types of their headers. */
#ifndef TUMBLE_BASE_LIBRARY_H
#define TUMBLE_BASE_LIBRARY_H

#include <pthread.h>

#include "base/error.h"

/* The headers rename some functions, as cuMemAlloc to cuMemAlloc_v2; only those names have the
 * header's signature. So a name is expanded before it is quoted. */
#define QUOTED(name) #name
#define FUNCTION_FIELD(name) __typeof__(name) *name;
#define FUNCTION_NAME(name) QUOTED(name),

/* Fills a struct of function pointers, in the order of the NULL-terminated names. */
tumble_status bind_functions(void *library, const char *file, const char *const *names,
                             void *table);

/* A library that is loaded at most once and stays. Start from {PTHREAD_MUTEX_INITIALIZER}. */
struct loaded {
    pthread_mutex_t lock;
    bool ready;
};

tumble_status load_once(struct loaded *loaded, tumble_status (*load)(void));

#endif
