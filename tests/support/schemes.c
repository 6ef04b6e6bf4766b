#include "schemes.h"

enum {
    S = SYMPLECTIC | POISSON | CASIMIR | GROUP,
    ON_BODIES = FORCES | DRAG,
    ON_ALL = VEHICLES | ON_BODIES,
    REDUCED = MOMENTUM_ALONE | CASIMIR | GROUP | SYMMETRIC
};

const struct scheme schemes[] = {
    {"verlet", 2, S | ON_ALL | SYMMETRIC},
    {"verlet retraction=exp", 2, S | ON_ALL | SYMMETRIC},
    {"verlet retraction=skew", 2, S | ON_BODIES | SYMMETRIC},
    {"euler-forward", 1, S | ON_ALL},
    {"euler-backward retraction=exp", 1, S | ON_ALL},
    {"hp-vprk", 2, S | ON_ALL},
    {"hp-vprk tableau=lobatto2 retraction=exp", 2, S | ON_ALL | SYMMETRIC},
    {"hp-vprk tableau=gauss1 retraction=skew", 2, S | ON_BODIES},
    {"vprk tableau=gauss1", 2, S | ON_ALL},
    {"vprk tableau=lobatto2", 2, S | ON_ALL},
    {"vprk tableau=kutta3", 3, S | ON_ALL},
    {"vprk", 4, S | ON_ALL},
    {"vprk tableau=lobatto3", 4, S | ON_ALL},
    {"vprk tableau=gauss3", 6, S | ON_ALL},
    {"vprk tableau=gauss3 retraction=exp", 6, S | ON_ALL},
    {"vprk tableau=radau2", 3, S | ON_ALL},
    {"polar tableau=gauss1", 2, S | ON_BODIES | QUARTIC},
    {"polar tableau=kutta3", 3, S | ON_BODIES | QUARTIC},
    {"polar", 4, S | ON_BODIES | QUARTIC},
    {"polar tableau=lobatto3", 4, S | ON_BODIES | QUARTIC},
    {"polar tableau=gauss3", 6, S | ON_BODIES | QUARTIC},
    {"polar tableau=radau3", 5, S | ON_BODIES | QUARTIC},
    {"moser-veselov", 2, S | ON_BODIES | SYMMETRIC | ENERGY},
    {"splitting order=2", 2, S | ON_ALL | SYMMETRIC},
    {"splitting", 4, S | VEHICLES | FORCES | SYMMETRIC},
    {"splitting order=6", 6, S | VEHICLES | FORCES | SYMMETRIC},
    {"splitting order=8", 8, S | VEHICLES | FORCES | SYMMETRIC},
    {"splitting weights=tuned", 4, S | VEHICLES | FORCES | SYMMETRIC},
    {"splitting order=6 weights=tuned", 6, S | VEHICLES | FORCES | SYMMETRIC},
    {"rkmk", 4, GROUP | ON_ALL},
    {"rkmk tableau=kutta3 retraction=skew", 3, GROUP | ON_BODIES},
    {"rkmk tableau=cash-karp5", 5, GROUP | ON_ALL},
    {"rkmk tableau=gauss3 retraction=exp truncation=4", 6, GROUP | ON_ALL},
    {"rkmk retraction=exp truncation=0", 2, GROUP | ON_ALL},
    {"rkmk tableau=radau3", 5, GROUP | ON_ALL},
    {"rk4", 4, ON_ALL | QUARTIC},
    {"lie-poisson", 2, REDUCED | POISSON | QUARTIC},
    {"lie-poisson retraction=exp", 2, REDUCED | POISSON | QUARTIC},
    {"generating-function", 2, REDUCED | POISSON},
    {"generating-function order=4", 4, REDUCED | POISSON},
    {"collective tableau=gauss1", 2, REDUCED | POISSON | QUARTIC},
    {"collective", 4, REDUCED | POISSON | QUARTIC},
    {"collective tableau=gauss3", 6, REDUCED | POISSON | QUARTIC},
    {"midpoint", 2, REDUCED | QUARTIC | ENERGY},
    {"discrete-gradient", 2, REDUCED | QUARTIC | ENERGY | ANY_ENERGY},
    {"discrete-gradient gradient=midpoint", 2, REDUCED | QUARTIC | ENERGY | ANY_ENERGY},
    {0}};

const char *const *scheme_settings(const char *text) {
    const char *const *how = NULL;
    for (const char *prefix = "method="; *text; prefix = "") {
        const int length = (int)strcspn(text, " ");
        how = joined(how, LIST(format("integrator.%s%.*s", prefix, length, text)));
        text += length + (text[length] == ' ');
    }
    return how;
}
