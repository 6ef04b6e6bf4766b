/* One member as the row kernel would start it, for the host to look at without a back end. */
#ifndef TUMBLE_SAMPLE_MEMBER_H
#define TUMBLE_SAMPLE_MEMBER_H

#include "study/study.h"

struct start {
    enum member_status status; /* ok, infeasible or invalid */
    struct flaw flaw;          /* why, if it is invalid */
};

/* Room for make_member() to work in, and for its parameters: this many doubles. */
size_t member_workspace(const tumble_study *study);

/* Leaves the member's parameters at the front of the workspace, and then the rows of its state.
 * `on_energy` takes the potential of the built-in forces. */
struct start make_member(const tumble_study *study, const double *inputs, double *workspace);

#endif
