/* The entry `start`: from the inputs of a pack to its parameters and first states. */
#ifndef TUMBLE_KERNELS_ROWS_START_H
#define TUMBLE_KERNELS_ROWS_START_H

#include "rows/access.h"
#include "rows/member.h"

/* The direction along which every force acts; zero if there is none. */
INLINE vec3 shared_axis(const struct plan *plan, const real *parameters) {
    vec3 axis = zero_vector();
    mask shared = every_lane();
    UNROLL for (int i = 0; i < plan->direction_count; i++) {
        const real *given = parameters + plan->directions[i];
        const vec3 direction = vec(given[0], given[1], given[2]);
        const vec3 across = cross(axis, direction);
        const real size = dot(direction, direction);
        shared = but_not(shared, less(K(1e-30) * size, dot(across, across)));
        axis = choose_vector(less(K(0), size), scale(1 / root(size), direction), axis);
    }
    return choose_vector(shared, axis, zero_vector());
}

INLINE void put_vector(struct step_tile tile, int row, vec3 a) {
    put_row(tile, row, a.x);
    put_row(tile, row + 1, a.y);
    put_row(tile, row + 2, a.z);
}

INLINE void put_state(const struct plan *plan, struct step_tile tile, state s) {
    put_row(tile, STATE_Q, s.q.w);
    put_vector(tile, STATE_Q + 1, s.q.v);
    put_vector(tile, STATE_L, s.mu.angular);
    put_vector(tile, STATE_X, s.x);
    put_vector(tile, STATE_P, s.mu.linear);
    NO_UNROLL for (int row = STATE_ROWS; row < plan->state_rows; row++) {
        put_row(tile, row, K(0));
    }
}

/* Only the step kernel knows the forces. A member at rest has their potential as its energy. */
INLINE void start(const struct plan *plan, const struct batch *b, const struct launch *job,
                  int first) {
    real numbers[ROOM(START_PARAMETERS + plan->parameters)];
    const real *parameters = numbers + START_PARAMETERS;
    const real potential = job->pass == START_WITH_POTENTIAL
                               ? get_row(step_tile_of(plan, b->sample, plan->record_rows, first),
                                         RECORD_COLUMNS + COLUMN_ENERGY)
                               : K(0);
    evaluate(plan, b, first, PROGRAM_START, 0, numbers);
    struct first_state made = make_first_state(plan, numbers, potential);
    if (job->pass == START_AT_REST) {
        made.s.mu.linear = made.s.mu.angular = zero_vector();
    }
    put_state(plan, step_tile_of(plan, b->state, plan->state_rows, first), made.s);
    UNROLL for (int i = 0; i < plan->user_states; i++) {
        put_row(step_tile_of(plan, b->state, plan->state_rows, first), STATE_ROWS + i,
                parameters[plan->user_at[i] + USER_INITIAL]);
    }
    NO_UNROLL for (int i = 0; i < plan->parameters; i++) {
        put_row(step_tile_of(plan, b->parameters, plan->parameters, first), i, parameters[i]);
    }

    scalar *baseline = tile_of(b->baseline, BASELINE_ROWS, first);
    const struct body_sizes sizes = sizes_of_body(plan, parameters);
    store_vector(baseline, BASELINE_AXIS, shared_axis(plan, parameters));
    store_row(baseline, BASELINE_INERTIA, sizes.inertia);
    store_row(baseline, BASELINE_MASS, sizes.mass);
    store_row(baseline, BASELINE_RADIUS_SQUARED, sizes.radius_squared);
    NO_UNROLL for (int i = 0; i < LANES; i++) {
        b->status[first + i] =
            first + i < job->count ? (int)lane_of(&made.status, 0, i) : STATUS_EMPTY;
        b->step[first + i] = 0;
    }
}

#endif
