#include "base/locale.h"

#include <pthread.h>

static locale_t c_locale;
static _Thread_local locale_t programs; /* while a call of the program's is under way, or 0 */

static void make_c_locale(void) { c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0); }

struct locale_scope enter_c_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_c_locale);
    const struct locale_scope scope = {uselocale(c_locale), programs};
    programs = programs ? programs : scope.before;
    return scope;
}

struct locale_scope enter_programs_locale(void) {
    return (struct locale_scope){uselocale(programs), programs};
}

void leave_locale(const struct locale_scope *scope) {
    uselocale(scope->before);
    programs = scope->programs;
}
