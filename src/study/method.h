/* The table of kernels/methods/table.h, as data. In each list the first entry is the default. */
#ifndef TUMBLE_STUDY_METHOD_H
#define TUMBLE_STUDY_METHOD_H

#include "plan.h"
#include "study/formula.h"

enum method_need {
    BODY = 1, /* no vehicle */
    NO_FORCE = 2,
    FREE_BODY = BODY | NO_FORCE,
    SCREWS = 4, /* of a full mass matrix (kernels/mass.h) */
    NO_DRAG_ABOVE_ORDER_2 = 8,
    NONZERO_WEIGHTS = 16,
    SYMPLECTIC_TABLEAU = 32,
    MIXED_MASS = 64 /* the mixed form of a full mass matrix (kernels/mass.h) */
};

/* Where a method needs no solve. */
enum explicit_in { IN_POSE = 1, IN_DRAG = 2, AS_TABLEAU = 4 /* in both, if that is explicit */ };

#define ALL_RETRACTIONS \
    { "cayley", "exp", "skew" }

struct method {
    const char *name, *summary;
    const char *retractions[4]; /* ends with NULL */
    const char *gradients[3];   /* likewise */
    const char *weights[3];     /* likewise */
    const char *tableau;        /* the default, if it takes one */
    int orders[5];   /* ends with 0; with a tableau, none or the highest that it reaches */
    int needs;       /* enum method_need */
    int explicit_in; /* enum explicit_in */
    bool on_so_n, truncates, any_hamiltonian;
    bool carries_users; /* takes the user's states through its stages, at its order */
};

extern const struct method methods[METHOD_KINDS];

/* Ends with NULL. */
extern const char *const tableau_names[];
extern const char *const tableau_summaries[];

/* Reads a name or {a: ..., b: ...}; with no node, the method's default. Returns its order. */
int read_tableau(struct reader *r, const struct node *node, const struct scope *scope,
                 const struct method *method, struct tableau *tableau);

/* Of order 5 or 8. */
void set_pair(struct reader *r, const struct scope *scope, int order, struct tableau *tableau);

#endif
