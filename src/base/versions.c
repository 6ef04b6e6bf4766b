#include "base/versions.h"

#include <stdio.h>
#include <string.h>

void add_versions(struct versions *versions, const char *more) {
    for (more += strspn(more, ", "); *more; more += strspn(more, ", ")) {
        const int length = (int)strcspn(more, ", ");
        const size_t used = strlen(versions->text);
        char listed[sizeof versions->text + 4];
        char wanted[40];
        snprintf(listed, sizeof listed, " %s,", versions->text);
        snprintf(wanted, sizeof wanted, " %.*s,", length, more);
        if (!strstr(listed, wanted)) {
            snprintf(versions->text + used, sizeof versions->text - used, "%s%.*s",
                     used ? ", " : "", length, more);
        }
        more += length;
    }
}

const char *versions_warning(const struct versions *versions) {
    static _Thread_local char warning[400];
    snprintf(warning, sizeof warning,
             "the members come from version %s of tumble, and this is %s. Versions may round "
             "differently or mend a fault, so a fresh run may give another digest",
             versions->text, TUMBLE_VERSION);
    return strcmp(versions->text, TUMBLE_VERSION) != 0 ? warning : NULL;
}
