#include "base/error.h"

#include <stdarg.h>
#include <string.h>
#include <sys/resource.h>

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

const char *memory_limit_note(void) {
    static _Thread_local char note[80];
    for (const char *flag = "vd"; *flag; flag++) {
        struct rlimit limit;
        if (getrlimit(*flag == 'v' ? RLIMIT_AS : RLIMIT_DATA, &limit) == 0 &&
            limit.rlim_cur != RLIM_INFINITY) {
            snprintf(note, sizeof note, " (ulimit -%c holds this process to %llu MB of memory)",
                     *flag, (unsigned long long)limit.rlim_cur / 1000000);
            return note;
        }
    }
    return "";
}
