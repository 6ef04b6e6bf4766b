/* Every method with its options, and what docs/methods.md claims for it. */
#ifndef TUMBLE_TESTS_SUPPORT_SCHEMES_H
#define TUMBLE_TESTS_SUPPORT_SCHEMES_H

#include "support.h"

enum claim {
    VEHICLES = 1,
    FORCES = 2,
    DRAG = 4,
    QUARTIC = 8,     /* runs that Hamiltonian */
    SYMPLECTIC = 16, /* and so keeps momentum maps */
    POISSON = 32,
    CASIMIR = 64,
    SYMMETRIC = 128,
    ENERGY = 256,     /* of a free body */
    ANY_ENERGY = 512, /* of the quartic Hamiltonian too */
    GROUP = 1024,
    MOMENTUM_ALONE = 2048 /* its order is that of the momentum */
};

struct scheme {
    const char *text; /* the method, and then key=value for each option */
    int order, claims;
};

/* Ends with a NULL text. */
extern const struct scheme schemes[];

const char *const *scheme_settings(const char *text);

static inline bool claims(const struct scheme *scheme, int all) {
    return (scheme->claims & all) == all;
}

#define EACH_SCHEME(scheme) for (const struct scheme *scheme = schemes; scheme->text; scheme++)

#endif
