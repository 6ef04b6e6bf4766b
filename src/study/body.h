/* The key `body`. */
#ifndef TUMBLE_STUDY_BODY_H
#define TUMBLE_STUDY_BODY_H

#include "plan.h"
#include "rows/flaws.h"
#include "study/formula.h"

struct body {
    struct formula numbers[BODY_NUMBERS];
    bool has_mass;
};

/* Sets plan->full_mass too. */
void read_body(struct reader *r, const struct node *node, const struct scope *scope,
               struct plan *plan, struct body *body);

/* Gives the kernel the whole matrix, even if it is diagonal. */
void use_full_mass(const struct body *body, struct plan *plan);

/* Why numbers make no body: a key of `body`, and what is wrong with it. NULLs if they make one. */
struct flaw {
    const char *key, *reason;
};

struct flaw check_mass(const double numbers[BODY_NUMBERS], bool vehicle);

/* The parts of that check, for numbers that are known before any member is sampled. */
struct flaw check_inertia(const double inertia[9]);
enum asymmetry { EXACTLY_SYMMETRIC, ROUNDED, ASYMMETRIC };
enum asymmetry asymmetry_of(const double *matrix, int n, int i, int j);
bool breaks_triangle_inequality(const double inertia[9]);

#define ADDED_MASS_SIGNS                                                                    \
    "By the sign convention of Gazebo and Fossen, derivatives such as xDotU or X_udot are " \
    "negative; added_mass is positive, so change their signs"

/* Advice if a member's added mass has the signs of hydrodynamic derivatives, or else NULL. `inputs`
 * may be NULL where its diagonal is constant. */
const char *added_mass_advice(const struct body *body, const double *inputs);

/* Tells the kernel that a parameter is zero in every member. */
void mark_zero(struct plan *plan, int parameter);

#endif
