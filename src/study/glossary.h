/* The names that a study gives to formulas and to curves. A formula is read when its name is first
 * met, so they may stand in any order. */
#ifndef TUMBLE_STUDY_GLOSSARY_H
#define TUMBLE_STUDY_GLOSSARY_H

#include "study/formula.h"

struct definition {
    const struct node *node; /* its key is the name */
    bool is_observable;
    const struct node *formula, *period; /* the second of an observable that has one, or NULL */
    bool is_used;
    struct term *term;
    bool is_open;              /* it is being read, */
    struct definition *caller; /* for this one */
};

struct curve_call {
    struct term *argument;
    struct curve_call *next;
};

struct curve {
    const struct node *node;
    bool holds;
    bool jumps;               /* it holds, or two of its points have one x and different values */
    const char *x_title;      /* in the header of its table, or NULL */
    struct curve_call *calls; /* by the study's formulas */
};

struct glossary {
    const struct scope *motion; /* in which the definitions are read */
    struct definition *definitions;
    struct curve *curves;
    int definition_count, curve_count;
    struct definition *open; /* the innermost that is being read, or NULL */
    int nesting;             /* of all the formulas that are being read */
};

/* Takes the names under `define` and `observables`, either of which may be NULL. */
void add_definitions(struct reader *r, struct glossary *glossary, const struct node *define,
                     const struct node *observables);

/* What a formula in this scope means by the name, or NULL. Within its own formula, a name such as
 * `yaw` is still the built-in one. An observable sees only the observables before it. */
struct definition *find_definition(const struct scope *scope, const char *name);
struct term *defined_term(struct reader *r, struct glossary *glossary,
                          struct definition *definition);

/* Its number, or -1. */
int find_curve(const struct glossary *glossary, const char *name);

/* Once the rest is read. */
void warn_of_unused_names(struct reader *r, const struct glossary *glossary);

#endif
