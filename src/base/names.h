/* Looking a name up in a NULL-terminated list, and what to say when it is not there. */
#ifndef TUMBLE_BASE_NAMES_H
#define TUMBLE_BASE_NAMES_H

#include "base/error.h"

/* Such a list. */
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The index of `name`, or -1. */
int find_name(const char *const *names, const char *name);
int find_name_any_case(const char *const *names, const char *name);

typedef struct {
    char text[1024];
} advice;

/* "did you mean 'verlet'?" if one of the names is close, or else "choose from ...". */
advice suggest(const char *const *names, const char *wrong);

/* Finds `name` in any letter case, or fails as bad input: "unknown WHAT 'name'; ...". */
tumble_status choose_name(const char *const *names, const char *name, const char *what, int *index);

#endif
