/* The table of kernels/forces/table.h, as data. */
#ifndef TUMBLE_STUDY_FORCE_H
#define TUMBLE_STUDY_FORCE_H

#include <stdbool.h>

#include "plan.h"

enum key_shape {
    SHAPE_NUMBER,
    SHAPE_AMOUNT,   /* a number that is not negative */
    SHAPE_FRACTION, /* from 0 to below 1 */
    SHAPE_VECTOR,
    SHAPE_DIRECTION, /* the vector along which a uniform force acts; it is the force's first key */
    SHAPE_TENSOR,    /* 3x3, made symmetric */
    SHAPE_LOSSES,    /* a number that is not negative for each of the 3 or 6 velocities */
    SHAPE_LOSS_MATRIX, /* the same, or a full matrix; laid out as in kernels/mass.h; the last key */
    SHAPE_FRAME,       /* body or world; no parameter, only a bit of the form */
    SHAPE_FILE,        /* these three are of the user's C, which custom.c reads */
    SHAPE_MAP,
    SHAPE_SWITCH
};

enum key_source {
    SOURCE_REQUIRED,
    SOURCE_OPTIONAL,  /* zero if not given */
    SOURCE_OF_BODY,   /* no key of the force: the key of that name under `body` */
    SOURCE_OF_GRAVITY /* likewise, of the study's gravity */
};

struct force_kind {
    const char *name;
    int traits;
    const char *summary;
    struct force_key {
        const char *name; /* NULL after the last */
        enum key_shape shape;
        enum key_source source;
    } keys[MAX_FORCE_KEYS];
};

static inline bool is_own_key(const struct force_key *key) {
    return key->source == SOURCE_REQUIRED || key->source == SOURCE_OPTIONAL;
}

extern const struct force_kind force_kinds[FORCE_KINDS];

/* Whether force number `index` is of this kind, and has the bit of that key in its form. */
bool has_form(const struct plan *plan, int index, int kind, const char *key);

#endif
