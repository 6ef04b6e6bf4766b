#include "base/error.h"

#include <stdarg.h>
#include <string.h>

static _Thread_local char message[MESSAGE_SIZE];

const char *tumble_error(void) { return message; }

void set_error(const char *format, ...) {
    char next[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(next, sizeof next, format, arguments);
    va_end(arguments);
    memcpy(message, next, strlen(next) + 1);
}
