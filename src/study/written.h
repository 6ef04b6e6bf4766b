/* The physics that a study writes as formulas, gathered for the step kernel's programs. Each term
 * is as read_step_formula() gives it, and NULL is zero. */
#ifndef TUMBLE_STUDY_WRITTEN_H
#define TUMBLE_STUDY_WRITTEN_H

#include "study/algebra.h"
#include "study/step_programs.h"

struct written_wrench {
    struct term_vector force, torque; /* in body axes, about the origin */
};

struct written {
    struct written_wrench of_pose, of_motion; /* those that read no velocity, and the rest */
    struct term *potential;
    struct term *charge_force, *charge_torque; /* the sizes of those of the point charges */
    struct term *rates[MAX_USER_STATES + 3], *updates[MAX_USER_STATES];
    struct term *custom[MAX_MOVING_PARAMETERS];
    int custom_count;
    struct term_vector steady_current, varying_current;
    struct displacement {
        struct term *mass;
        struct term_vector at;
    } buoyancies[MAX_FORCES];
    int buoyancy_count;
    int varying_force; /* the last force with a varying current */
};

/* ---- formula_forces.c. Each reads the plan's force `index`, and gives it its traits. ---- */

void read_formula_force(tumble_study *study, const struct node *node, int index);
void read_potential(tumble_study *study, const struct node *node, int index);
/* These two return false if no key changes with the motion, and leave the force to its parameters.
 */
bool read_varying_buoyancy(tumble_study *study, const struct node *node,
                           const struct node *acceleration, int index);
bool read_varying_current(tumble_study *study, const struct node *node, int index);

/* Lets a step watch how near the point charge comes to its source. */
void watch_charge(tumble_study *study, int index);

/* The traits of a force whose formulas read this. */
int traits_for(int reads);

/* Once the states and the forces are read. */
void make_motion_programs(tumble_study *study);

/* ---- breaks.c ---- */

void make_breaks_program(tumble_study *study, struct term *const *terms, int count);

/* ---- switches.c, once the breaks are known ---- */

/* Gives the held form of each term. Returns false if some switches had to stay as they are. */
bool hold_switches(tumble_study *study, struct term *const *terms, int count, struct term **held);
/* A branch may be no number beyond its switch, as in `d > 0 ? sqrt(d) : 0`. The term itself serves
 * there. */
struct term *held_where_defined(struct graph *graph, struct term *held, struct term *term);

#endif
