/* The columns of a state. */
#ifndef TUMBLE_KERNELS_COLUMNS_H
#define TUMBLE_KERNELS_COLUMNS_H

#include "forces/total.h"

INLINE real component(vec3 a, int i) { return i == 0 ? a.x : i == 1 ? a.y : a.z; }

typedef struct {
    state s;
    screw xi;
    real energy;
} columns;

enum { VELOCITY_COLUMNS = 7 << COLUMN_W | 7 << COLUMN_V, EVERY_COLUMN = (1 << COLUMNS) - 1 };

/* Works out those whose bits are `wanted`. */
INLINE columns columns_of(model m, state s, real t, int wanted) {
    const columns all = {s, wanted & VELOCITY_COLUMNS ? velocity(m, s.mu) : s.mu,
                         wanted >> COLUMN_ENERGY & 1 ? energy(m, s, t) : K(0)};
    return all;
}

INLINE real column_of(const columns *all, int c) {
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

OUTLINE void store_columns(model m, scalar *tile, state s, real t) {
    const columns all = columns_of(m, s, t, EVERY_COLUMN);
    UNROLL for (int c = 0; c < COLUMNS; c++) {
        store_row(tile, RECORD_COLUMNS + c, column_of(&all, c));
    }
}

#endif
