/* The key `initial`, and its forms of attitude. */
#ifndef TUMBLE_STUDY_INITIAL_H
#define TUMBLE_STUDY_INITIAL_H

#include "study/formula.h"

enum attitude_form {
    ATTITUDE_WXYZ,
    ATTITUDE_XYZW,
    ATTITUDE_MATRIX,
    ATTITUDE_VECTOR,
    ATTITUDE_EULER,
    ATTITUDE_FORMS
};

#define ATTITUDE_KEYS \
    "quaternion_wxyz", "quaternion_xyzw", "rotation_matrix", "rotation_vector", "euler_zyx_deg"

struct initial {
    enum attitude_form form;
    struct formula attitude[9];
    bool shares_attitude; /* those are constants, and make this quaternion: */
    double shared_attitude[4];
    struct formula position[3];
    struct formula motion[6]; /* linear, then angular */
    bool is_momentum;         /* not velocity */
    bool in_degrees;          /* the angular velocity */
    int solve_for;            /* the entry of the momentum that `energy` fixes, or -1 */
    struct formula energy;
};

void read_initial(struct reader *r, const struct node *node, const struct scope *scope,
                  bool vehicle, struct initial *initial);

/* Reads whichever of those keys the map has; with none, the identity. */
void read_attitude(struct reader *r, const struct node *map, const struct scope *scope,
                   struct initial *initial);

/* The name of component i, from w, of an input that is an attitude. */
const char *attitude_column(struct reader *r, const char *input, int i);

/* Makes the unit quaternion (w, x, y, z). Returns why the numbers are no rotation, or NULL. */
const char *attitude_quaternion(enum attitude_form form, const double numbers[9], double q[4]);

#endif
