/* The programs of the step kernel (kernels/formula/program.h), and the formulas that go into them.
 */
#ifndef TUMBLE_STUDY_STEP_PROGRAMS_H
#define TUMBLE_STUDY_STEP_PROGRAMS_H

#include "study/study.h"

/* Rejects a term that reads a column which the step kernel does not have. `allowed` may be
 * READS_INDICATOR. */
void check_step_columns(tumble_study *study, const struct node *node, struct term *term,
                        int allowed);

/* Whether the terms may jump as the motion goes on; with `or_poles`, or cease to be finite. */
bool may_jump(tumble_study *study, struct term *const *terms, int count, bool or_poles);
/* Whether they may jump for another cause than the time or a tick. */
bool jumps_with_state(tumble_study *study, struct term *const *terms, int count);

/* A formula that every stage of a step works out, in the form that is fastest there. In the keys
 * that took formulas of the inputs first, an input hides a column of its name. NULL for a plain 0.
 */
struct term *read_step_formula(tumble_study *study, const struct node *node, bool inputs_first);
void read_step_vector(tumble_study *study, const struct node *node, bool inputs_first,
                      struct term **vector);

/* Entry (i, j) of R, from 0, as the step kernel has it. */
struct term *rotation_term(struct graph *graph, int i, int j);

/* A result that is NULL is zero. */
void make_step_program(tumble_study *study, enum program_id id, struct term *const *results,
                       int count);

/* Once every program is made: gives the plan the numbers of both kernels. */
void gather_numbers(tumble_study *study);

#endif
