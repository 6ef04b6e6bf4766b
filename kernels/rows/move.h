/* The entry `move`: makes members change lanes, so that those of a pack have about as much to do.
 */
#ifndef TUMBLE_KERNELS_ROWS_MOVE_H
#define TUMBLE_KERNELS_ROWS_MOVE_H

#include "batch.h"

typedef unsigned __attribute__((may_alias)) any_four_bytes;
typedef unsigned long long __attribute__((may_alias)) any_eight_bytes;

#define SWAP_AS(type)                                                                      \
    {                                                                                      \
        const type kept = ((type *)array)[TILED(rows, to) + row];                          \
        ((type *)array)[TILED(rows, to) + row] = ((type *)array)[TILED(rows, from) + row]; \
        ((type *)array)[TILED(rows, from) + row] = kept;                                   \
    }

SHARED void swap_rows(void *array, int bytes, int rows, int from, int to) {
    NO_UNROLL for (long long row = 0; row < (long long)rows * TILE; row += TILE) {
        if (bytes == 4) {
            SWAP_AS(any_four_bytes)
        } else {
            SWAP_AS(any_eight_bytes)
        }
    }
}

#define MOVE_ARRAY(type, name, bytes, rows, seen) swap_rows(b->name, bytes, rows, from, to);

/* No lane is in two moves. */
INLINE void move(const struct plan *plan, const struct batch *b, const struct launch *job,
                 int first) {
    NO_UNROLL for (int i = first; i < first + LANES && i < job->count; i++) {
        const int from = b->moves[2 * i];
        const int to = b->moves[2 * i + 1];
        MEMBER_ARRAYS(MOVE_ARRAY)
    }
}

#endif
