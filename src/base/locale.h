/* The program's locale changes nothing that tumble reads or writes. */
#ifndef TUMBLE_BASE_LOCALE_H
#define TUMBLE_BASE_LOCALE_H

#include <locale.h>

struct locale_scope {
    locale_t before, programs;
};

/* Each holds, on this thread, to the end of its block. The first opens every public function that
 * deals with text, and every thread. The second stands before a call back to the program. */
#define IN_C_LOCALE                                                                         \
    const struct locale_scope locale_scope __attribute__((cleanup(leave_locale), unused)) = \
        enter_c_locale()
#define IN_PROGRAMS_LOCALE                                                                  \
    const struct locale_scope locale_scope __attribute__((cleanup(leave_locale), unused)) = \
        enter_programs_locale()

struct locale_scope enter_c_locale(void);
struct locale_scope enter_programs_locale(void);
void leave_locale(const struct locale_scope *scope);

#endif
