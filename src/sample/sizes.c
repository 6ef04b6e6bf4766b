#include "sample/sizes.h"

#include "target/scalar.h"

#include "forces/total.h"

/* The kernel's view of the member: its parameters go to a tile at the end of the workspace. */
static model member_model(const tumble_study *study, double *workspace, state *s) {
    const double *rows = workspace + study->plan.parameters;
    double *tile = workspace + study->plan.parameters + study->plan.state_rows;
    double state_tile[STATE_ROWS * TILE];
    for (int i = 0; i < study->plan.parameters; i++) {
        store_row(tile, i, workspace[i]);
    }
    for (int i = 0; i < STATE_ROWS; i++) {
        store_row(state_tile, i, rows[i]);
    }
    const model m = {&study->plan, tile};
    *s = load_state(m, state_tile);
    return m;
}

double potential_energy(const tumble_study *study, double *workspace) {
    state s;
    const model m = member_model(study, workspace, &s);
    return total_effect(m, s, 0, ALL_FORCES).potential;
}

struct sizes body_sizes(const tumble_study *study, const double *workspace) {
    const struct plan *plan = &study->plan;
    const int n = plan->dimension ? 0 : plan->vehicle ? 6 : 3;
    double traces[2] = {0, 0}; /* of the inverse mass matrix: its angular and its linear half */
    for (int i = 0; i < n; i++) {
        traces[i < n - 3] += workspace[plan->full_mass ? i * (n + 1) : i];
    }
    return (struct sizes){n ? 3 / traces[0] : 0, plan->vehicle ? 3 / traces[1] : 0,
                          n ? traces[1] / traces[0] : 0};
}

static double work_of(screw wrench, double radius) {
    return sqrt(dot(wrench.angular, wrench.angular)) +
           radius * sqrt(dot(wrench.linear, wrench.linear));
}

/* Where the forces balance, their rounding errors still move the body. So a small share of each
 * one alone counts too. */
double work_of_forces(const tumble_study *study, double *workspace) {
    state s;
    const model m = member_model(study, workspace, &s);
    const double radius = sqrt(body_sizes(study, workspace).radius_squared);
    screw net = zero_screw(m);
    double each = 0;
    for (int i = 0; i < study->plan.force_count; i++) {
        const effect e = effect_of(m, i, s, 0);
        net = add_screws(m, net, e.wrench);
        each += work_of(e.wrench, radius) + fabs(e.potential);
    }
    return fmax(work_of(net, radius), 1e-6 * each);
}
