/* The user's states, which move with the body's: by a rate, or at ticks (ticks.h). After them come
 * three more numbers where the current varies (forces/current.h). */
#ifndef TUMBLE_KERNELS_GROUPS_USER_STATES_H
#define TUMBLE_KERNELS_GROUPS_USER_STATES_H

#include "model.h"

enum { USER_ROOM = KERNEL_USER_NUMBERS > 0 ? KERNEL_USER_NUMBERS : 1 };

typedef struct {
    real of[USER_ROOM];
} user_states;

#define USER_COUNT(m) (KERNEL_USER_NUMBERS > 0 ? PLAN(m)->user_states : 0)
#define USER_END(m) (KERNEL_USER_NUMBERS > 0 ? USER_NUMBERS(PLAN(m)) : 0)

/* Loops over the user's own, over all numbers, and over those of each that have a rate. */
#define EACH_USER_STATE(m, i) UNROLL for (int i = 0; i < USER_COUNT(m); i++)
#define EACH_USER_NUMBER(m, i) UNROLL for (int i = 0; i < USER_END(m); i++)
#define EACH_CONTINUOUS_STATE(m, i) EACH_USER_STATE(m, i) if (PLAN(m)->tick_rate[i] == 0)
#define EACH_CONTINUOUS(m, i) EACH_USER_NUMBER(m, i) if (PLAN(m)->tick_rate[i] == 0)

#define HAS_RATES(m) HAS_PROGRAM(m, PROGRAM_RATES)

INLINE user_states zero_users(void) {
    const user_states zeros = {{K(0)}};
    return zeros;
}

INLINE user_states load_users(model m, const scalar *tile, int row) {
    user_states users = zero_users();
    EACH_USER_STATE(m, i) { users.of[i] = load_row(tile, row + i); }
    return users;
}

INLINE void store_users(model m, scalar *tile, int row, const user_states *users) {
    EACH_USER_STATE(m, i) { store_row(tile, row + i, users->of[i]); }
}

INLINE void choose_users(model m, mask where, const user_states *chosen, user_states *users) {
    EACH_USER_NUMBER(m, i) { users->of[i] = choose(where, chosen->of[i], users->of[i]); }
}

/* The continuous ones gain k times their rates. */
INLINE void add_rates(model m, user_states *users, real k, const user_states *rates) {
    EACH_CONTINUOUS(m, i) { users->of[i] = madd(k, rates->of[i], users->of[i]); }
}

#endif
