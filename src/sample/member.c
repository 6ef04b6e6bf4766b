#include "sample/member.h"

#include <string.h>

#include "target/scalar.h"

#include "forces/total.h"
#include "rows/member.h"
#include "study/body_n.h"

/* After the parameters and the state: the results of PROGRAM_START, and a tile. */
size_t member_workspace(const tumble_study *study) {
    const size_t parameters = (size_t)study->plan.parameters;
    return 2 * parameters + (size_t)study->plan.state_rows + START_PARAMETERS +
           (parameters + STATE_ROWS + MAX_USER_STATES) * TILE;
}

static struct first_state first_state_of(const struct plan *plan, const double *inputs,
                                         double potential, double *numbers) {
    program_run(&plan->programs[PROGRAM_START], inputs, NULL, numbers);
    return make_first_state(plan, numbers, potential);
}

struct start make_member(const tumble_study *study, const double *inputs, double *workspace) {
    const struct plan *plan = &study->plan;
    double *rows = memset(workspace + plan->parameters, 0, (size_t)plan->state_rows * sizeof *rows);
    if (plan->dimension) {
        const struct flaw flaw = make_body_n(study, inputs, workspace);
        return (struct start){flaw.reason ? STATUS_INVALID : STATUS_OK, flaw};
    }
    double *numbers = rows + plan->state_rows;
    double *tile = numbers + START_PARAMETERS + plan->parameters;
    struct first_state first = first_state_of(plan, inputs, 0, numbers);
    memcpy(workspace, numbers + START_PARAMETERS, (size_t)plan->parameters * sizeof *workspace);
    const model m = {plan, tile, plan->step_values};
    user_states users = zero_users();
    EACH_USER_STATE(m, i) { users.of[i] = workspace[plan->user_at[i] + USER_INITIAL]; }
    first.s.user = users;
    if (plan->solve_for && plan->force_count > 0) {
        for (int i = 0; i < plan->parameters; i++) {
            store_row(tile, i, workspace[i]);
        }
        first = first_state_of(plan, inputs, potential_energy(m, first.s, 0), numbers);
        first.s.user = users;
    }
    store_state(m, tile, STATE_ROWS, first.s);
    for (int i = 0; i < STATE_ROWS + plan->user_states; i++) {
        rows[i] = load_row(tile, i);
    }
    return (struct start){(enum member_status)first.status, flaw_of_member(study, (int)first.flaw)};
}
