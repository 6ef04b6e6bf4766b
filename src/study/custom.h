/* The files of a user's own C, as a study has read them. */
#ifndef TUMBLE_STUDY_CUSTOM_H
#define TUMBLE_STUDY_CUSTOM_H

#include <string.h>

#include "study/reader.h"

/* Forces that name the same file share it. */
struct user_file {
    const char *path, *code;
    const struct node *parameters; /* of its first use */
    struct user_file *next;
};

static inline bool has_potential(const struct user_file *file) {
    return strstr(file->code, "TUMBLE_POTENTIAL") != NULL;
}

#endif
