/* The columns of a state, and the programs that read them. */
#ifndef TUMBLE_KERNELS_COLUMNS_H
#define TUMBLE_KERNELS_COLUMNS_H

#include "groups/state.h"
#include "mass.h"
#include "tangents/indicators.h"

INLINE real component(vec3 a, int i) { return i == 0 ? a.x : i == 1 ? a.y : a.z; }

typedef struct {
    state s;
    screw xi;
    real energy;
} state_columns;

enum { VELOCITY_COLUMNS = 7 << COLUMN_W | 7 << COLUMN_V, EVERY_COLUMN = (1 << COLUMNS) - 1 };

/* Works out those whose bits are `wanted`. */
INLINE state_columns columns_of(model m, state s, real energy, int wanted) {
    const state_columns all = {s, wanted & VELOCITY_COLUMNS ? velocity(m, s.mu) : s.mu, energy};
    return all;
}

INLINE real column_of(const state_columns *all, int c) {
    if (c < COLUMN_W) {
        return c == COLUMN_Q ? all->s.q.w : component(all->s.q.v, c - COLUMN_Q - 1);
    }
    if (c < COLUMN_L) {
        return component(all->xi.angular, c - COLUMN_W);
    }
    if (c < COLUMN_ENERGY) {
        return component(all->s.mu.angular, c - COLUMN_L);
    }
    if (c < COLUMN_X) {
        return all->energy;
    }
    if (c < COLUMN_V) {
        return component(all->s.x, c - COLUMN_X);
    }
    if (c < COLUMN_P) {
        return component(all->xi.linear, c - COLUMN_V);
    }
    return component(all->s.mu.linear, c - COLUMN_P);
}

/* So long into the step under way. No rounding takes that beyond the end of the run. */
INLINE real time_after(model m, real elapsed) {
    const real t = m.start + elapsed;
    const real end = splat(m.end);
    const mask is_past = both(less(end, absolute(t)), less(absolute(t), end * K(1 + 8 * EPSILON)));
    return choose(is_past, with_sign(end, t), t);
}

/* Where a formula jumps at some time, a step that starts or ends there must take it from its own
 * side. So formulas see the time a few roundings into the step. */
INLINE real time_within_step(model m, real t) {
    if (!HAS_PROGRAM(m, PROGRAM_BREAKS)) {
        return t;
    }
    const real ahead = K(PLAN(m)->backwards ? -1 : 1) * madd(K(8 * EPSILON), absolute(t), K(1e-30));
    return choose(equals(t, m.start), t + ahead, t - ahead);
}

/* forces/total.h has the same for programs that may read the energy. */
INLINE void run_on_state(model m, int program, state s, real t, real energy, real *results) {
    const state_columns all = columns_of(m, s, energy, PLAN(m)->program_reads[program]);
    real row[PROGRAM_COLUMNS];
    row[ROW_TIME] = t;
    UNROLL for (int c = 0; c < COLUMNS; c++) { row[ROW_COLUMNS + c] = column_of(&all, c); }
    EACH_USER_STATE(m, i) { row[PLAN(m)->user_column + i] = s.user.of[i]; }
#if KERNEL_TANGENTS
    if ((EVENT_PROGRAMS >> program & 1) && PLAN(m)->stops_on_chaos) {
        find_indicators(m, m.chaos, row + PLAN(m)->stops_on_chaos);
    }
#endif
    if (KERNEL_PROGRAMS & ~EVENT_PROGRAMS) {
        const mat3 r = rotation_matrix(s.q);
        UNROLL for (int i = 0; i < 3; i++) {
            row[ROTATION_COLUMN + i] = component(r.x, i);
            row[ROTATION_COLUMN + 3 + i] = component(r.y, i);
            row[ROTATION_COLUMN + 6 + i] = component(r.z, i);
        }
    }
    if (HAS_GUARDS(m)) {
        UNROLL for (int i = 0; i < PLAN(m)->branches; i++) {
            row[BRANCH_COLUMN + i] = m.branches ? m.branches[i] : K(0);
        }
    }
    run_program(m.plan, program, leaves_of(m, row), results);
}

#endif
