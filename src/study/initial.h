/* The key `initial`, and its forms of attitude. */
#ifndef TUMBLE_STUDY_INITIAL_H
#define TUMBLE_STUDY_INITIAL_H

#include "plan.h"
#include "study/formula.h"

struct initial {
    enum attitude_form form;
    struct formula attitude[9];
    struct formula position[3];
    struct formula motion[6]; /* linear, then angular */
    struct formula energy;
};

void read_initial(struct reader *r, const struct node *node, const struct scope *scope,
                  struct plan *plan, struct initial *initial);

/* Reads whichever of those keys the map has; with none, the identity. */
void read_attitude(struct reader *r, const struct node *map, const struct scope *scope,
                   struct initial *initial);

/* The name of component i, from w, of an input that is an attitude. */
const char *attitude_column(struct reader *r, const char *input, int i);

/* Makes the unit quaternion (w, x, y, z). Returns why the numbers are no rotation, or NULL. */
const char *attitude_quaternion(enum attitude_form form, const double numbers[9], double q[4]);

#endif
