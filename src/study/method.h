/* The table of kernels/methods/table.h, as data. In each list the first entry is the default. */
#ifndef TUMBLE_STUDY_METHOD_H
#define TUMBLE_STUDY_METHOD_H

#include <stdbool.h>

#include "plan.h"

struct method {
    const char *name, *summary;
    int orders[5];              /* ends with 0 */
    const char *retractions[4]; /* ends with NULL */
    bool needs_screws;          /* of a full mass matrix (kernels/mass.h) */
};

extern const struct method methods[METHOD_KINDS];

#endif
