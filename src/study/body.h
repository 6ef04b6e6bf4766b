/* The key `body`, and the mass matrix that its numbers make. */
#ifndef TUMBLE_STUDY_BODY_H
#define TUMBLE_STUDY_BODY_H

#include "plan.h"
#include "study/formula.h"

enum body_number {
    BODY_MASS = 0,
    BODY_CENTRE = 1,
    BODY_INERTIA = 4,
    BODY_ADDED = 13,
    BODY_NUMBERS = 49
};

/* n x n by rows: 3 for a body; 6 for a vehicle, the linear half first. */
struct mass_matrix {
    int n;
    double direct[36], inverse[36];
};

struct body {
    struct formula numbers[BODY_NUMBERS];
    bool has_mass;
    struct mass_matrix shared; /* by all members, if the numbers are constants; or else n is 0 */
};

/* Sets plan->full_mass too. */
void read_body(struct reader *r, const struct node *node, const struct scope *scope,
               struct plan *plan, struct body *body);

/* Why numbers make no body: a key of `body`, and what is wrong with it. NULLs if they make one. */
struct flaw {
    const char *key, *reason;
};

struct flaw assemble_mass(const double numbers[BODY_NUMBERS], bool vehicle,
                          struct mass_matrix *mass);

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

/* How many of the kernel's parameters hold the inverse, and their values (see kernels/mass.h). */
int inverse_mass_size(const struct plan *plan);
int screws_size(void);
void mass_parameters(const struct plan *plan, const struct mass_matrix *mass, double *parameters);

#endif
