/* The columns of a state. */
#ifndef TUMBLE_KERNELS_COLUMNS_H
#define TUMBLE_KERNELS_COLUMNS_H

#include "forces/total.h"

INLINE real component(vec3 a, int i) { return i == 0 ? a.x : i == 1 ? a.y : a.z; }

INLINE real column_of(model m, state s, real t, int c) {
    if (c < COLUMN_W) {
        return c == COLUMN_Q ? s.q.w : component(s.q.v, c - COLUMN_Q - 1);
    }
    if (c < COLUMN_L) {
        return component(velocity(m, s.mu).angular, c - COLUMN_W);
    }
    if (c < COLUMN_ENERGY) {
        return component(s.mu.angular, c - COLUMN_L);
    }
    if (c < COLUMN_X) {
        return energy(m, s, t);
    }
    if (c < COLUMN_V) {
        return component(s.x, c - COLUMN_X);
    }
    if (c < COLUMN_P) {
        return component(velocity(m, s.mu).linear, c - COLUMN_V);
    }
    return component(s.mu.linear, c - COLUMN_P);
}

OUTLINE void store_columns(model m, scalar *tile, state s, real t) {
    UNROLL for (int c = 0; c < COLUMNS; c++) {
        store_row(tile, RECORD_COLUMNS + c, column_of(m, s, t, c));
    }
}

#endif
