/* Failures: a status to return, and a message that the thread keeps. */
#ifndef TUMBLE_BASE_ERROR_H
#define TUMBLE_BASE_ERROR_H

#include "tumble/tumble.h"

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

enum { MESSAGE_SIZE = 4096 };

/* The arguments may quote tumble_error(), to add to the message before. */
void set_error(const char *format, ...) PRINTF_LIKE(1);

#define fail(status, ...) (set_error(__VA_ARGS__), (tumble_status)(status))
#define out_of_memory() fail(TUMBLE_FAILED, "out of memory%s", memory_limit_note())

/* For a message of what may have failed for lack of memory: the process's limit in brackets, or ""
 * if it has none. */
const char *memory_limit_note(void);

/* Returns from the caller if the call fails. */
#define TRY(call)                           \
    do {                                    \
        const tumble_status tried = (call); \
        if (tried != TUMBLE_OK) {           \
            return tried;                   \
        }                                   \
    } while (0)

#endif
