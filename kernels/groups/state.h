/* A member's state: a point of the cotangent bundle of SO(3) or SE(3), in body axes, and the
 * user's states. */
#ifndef TUMBLE_KERNELS_GROUPS_STATE_H
#define TUMBLE_KERNELS_GROUPS_STATE_H

#include "groups/screw.h"
#include "groups/user_states.h"
#include "math/quaternion.h"

typedef struct {
    quat q;   /* attitude, from body to world axes */
    vec3 x;   /* position of the body's origin, in world axes; zero on SO(3) */
    screw mu; /* momentum (p, l), in body axes */
    user_states user;
} state;

/* In a tile, the user's states start at a row of their own (layout.h). */
INLINE state load_state(model m, const scalar *tile, int user_row) {
    state s;
    s.q = quaternion(load_row(tile, STATE_Q), load_vector(tile, STATE_Q + 1));
    s.x = PLAN(m)->vehicle ? load_vector(tile, STATE_X) : zero_vector();
    s.mu = make_screw(m, load_vector(tile, STATE_P), load_vector(tile, STATE_L));
    s.user = load_users(m, tile, user_row);
    return s;
}

INLINE void store_state(model m, scalar *tile, int user_row, state s) {
    store_row(tile, STATE_Q, s.q.w);
    store_vector(tile, STATE_Q + 1, s.q.v);
    store_vector(tile, STATE_L, s.mu.angular);
    store_vector(tile, STATE_X, s.x);
    store_vector(tile, STATE_P, s.mu.linear);
    store_users(m, tile, user_row, &s.user);
}

INLINE state choose_state(model m, mask where, state a, state otherwise) {
    state s = otherwise;
    s.q = choose_quaternion(where, a.q, otherwise.q);
    s.x = PLAN(m)->vehicle ? choose_vector(where, a.x, otherwise.x) : a.x;
    s.mu = choose_screw(m, where, a.mu, otherwise.mu);
    choose_users(m, where, &a.user, &s.user);
    return s;
}

INLINE void store_lanes(model m, scalar *tile, int user_row, mask lanes, state s) {
    store_state(m, tile, user_row, choose_state(m, lanes, s, load_state(m, tile, user_row)));
}

/* s + k rate, number by number: it leaves the group. */
INLINE state add_scaled_state(model m, state s, real k, state rate) {
    s.q = add_scaled_quaternion(s.q, k, rate.q);
    if (PLAN(m)->vehicle) {
        s.x = add_scaled(s.x, k, rate.x);
    }
    s.mu = add_scaled_screw(m, s.mu, k, rate.mu);
    add_rates(m, &s.user, k, &rate.user);
    return s;
}

/* The lanes with no infinity or NaN: either would carry into the sum. */
INLINE mask is_finite(model m, state s) {
    vec3 sum = add(s.q.v, s.mu.angular);
    if (PLAN(m)->vehicle) {
        sum = add(sum, add(s.x, s.mu.linear));
    }
    real total = (sum.x + sum.y) + (sum.z + s.q.w);
    EACH_USER_STATE(m, i) { total = total + s.user.of[i]; }
    return at_most(total * K(0), K(0));
}

/* The two moves below take g to g δ and μ to Ad*_δ μ, so the momentum in world axes, and with it
 * every Casimir, stays as it was whatever δ is. */

/* δ is the translation y + coast, in body axes. The coast is along p (mass.h), so it is left out of
 * the angular momentum, to which it would add nothing but rounding errors. */
INLINE state shifted(model m, state s, vec3 y, vec3 coast) {
    if (PLAN(m)->vehicle) {
        s.x = add(s.x, rotate(s.q, add(y, coast)));
        s.mu.angular = add_cross(s.mu.angular, s.mu.linear, y);
    }
    return s;
}

/* δ is the rotation of the unit quaternion `turn`. */
INLINE state turned(model m, state s, quat turn) {
    s.q = product(s.q, turn);
    s.mu = make_screw(m, rotate_back(turn, s.mu.linear), rotate_back(turn, s.mu.angular));
    return s;
}

/* An element δ of the group: a translation, and then a rotation. */
typedef struct {
    vec3 shift;
    quat turn;
} motion;

INLINE state moved(model m, state s, motion by, vec3 coast) {
    return turned(m, shifted(m, s, by.shift, coast), by.turn);
}

/* A step ends with this, so that rounding never carries the attitude off the group. */
INLINE state on_group(state s) {
    s.q = renormalise(s.q);
    return s;
}

#endif
