/* From a member's inputs to what the kernel needs: its parameters and its first state. */
#ifndef TUMBLE_SAMPLE_MEMBER_H
#define TUMBLE_SAMPLE_MEMBER_H

#include "study/study.h"

struct start {
    enum member_status status; /* ok, infeasible or invalid */
    struct flaw flaw;          /* why, if not ok */
};

/* Room for make_member() to work in, and for its parameters: this many doubles. */
size_t member_workspace(const tumble_study *study);

/* Leaves the member's parameters at the front of the workspace, and then the rows of its state.
 * `on_energy` takes the potential that is given, or else that of the built-in forces. */
struct start make_member(const tumble_study *study, const double *inputs,
                         const double *known_potential, double *workspace);

#endif
