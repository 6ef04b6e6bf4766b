/* The system's C compiler, spawned without a shell. */
#ifndef TUMBLE_COMPILE_COMPILER_H
#define TUMBLE_COMPILE_COMPILER_H

#include "base/file.h"

enum { MAX_COMPILER_WORDS = 16 };

struct compiler {
    path_text program;  /* where it was found */
    char command[1024]; /* the words that name it, each ending in a NUL */
    int words;
};

/* Takes $TUMBLE_CC, $CC, or the first there is of clang, pip's ziglang, cc and gcc. */
tumble_status compiler_find(struct compiler *compiler);

/* Adds what tells this compiler from another, or from itself after an upgrade. */
void compiler_identity(const struct compiler *compiler, struct text *recipe);

/* Compiles C to a shared object. `flags` ends with NULL. */
tumble_status compiler_run(const struct compiler *compiler, const char *const *flags,
                           const struct text *source, struct text *object);

#endif
