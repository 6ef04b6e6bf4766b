/* A tangent is a small change of the state, kept as coordinates: a turn in body axes, and changes
 * of l, p, x and the user's states, each over its size (sizes.h). So it cannot leave the group, and
 * its length is the Euclidean one. The position has coordinates only where a force or the section
 * reads it: otherwise it is a drift that feeds nothing back. Noise has none. */
#ifndef TUMBLE_KERNELS_TANGENTS_VECTORS_H
#define TUMBLE_KERNELS_TANGENTS_VECTORS_H

#include "equations.h"

enum { COORDINATE_ROOM = COORDINATE_X + 3 + USER_ROOM };

typedef struct {
    real of[COORDINATE_ROOM];
} coordinates;

#define EACH_COORDINATE(m, i) UNROLL for (int i = 0; i < PLAN(m)->coordinates; i++)
#define EACH_OWN_STATE(m, i) EACH_USER_STATE(m, i) if (i < PLAN(m)->first_noise)
#define FOLLOWS_POSITION(m) (MODEL_COORDINATES(PLAN(m)) > COORDINATE_X)

/* In the block TANGENTS, the rows before the first tangent. */
enum { SIZES = -2, RECIPROCAL_SIZES = -1 };

INLINE coordinates load_coordinates(model m, const scalar *block, int j) {
    coordinates a = {{K(0)}};
    EACH_COORDINATE(m, i) { a.of[i] = load_row(block, TANGENT_ROW(PLAN(m), j) + i); }
    return a;
}

INLINE void store_coordinates(model m, scalar *block, int j, mask lanes, const coordinates *a) {
    EACH_COORDINATE(m, i) { store_live(block, TANGENT_ROW(PLAN(m), j) + i, lanes, a->of[i]); }
}

INLINE void put_three(real *to, vec3 a) {
    to[0] = a.x;
    to[1] = a.y;
    to[2] = a.z;
}

/* s, with the numbers of `change` as its tangent. */
INLINE state changing_by(model m, state s, state change) {
    s.q = quaternion(from_parts(s.q.w, change.q.w), vector_from_parts(s.q.v, change.q.v));
    s.x = vector_from_parts(s.x, FOLLOWS_POSITION(m) ? change.x : zero_vector());
    s.mu = make_screw(m, vector_from_parts(s.mu.linear, change.mu.linear),
                      vector_from_parts(s.mu.angular, change.mu.angular));
    EACH_USER_NUMBER(m, i) {
        s.user.of[i] =
            from_parts(s.user.of[i], i < PLAN(m)->first_noise ? change.user.of[i] : K(0));
    }
    return s;
}

/* The same from a turn and the other changes, in the order of the coordinates. */
INLINE state varied_by(model m, state s, const coordinates *a) {
    state change = {times_vector(s.q, scale(K(0.5), vector_at(a->of + COORDINATE_TURN))),
                    vector_at(a->of + COORDINATE_X),
                    make_screw(m, vector_at(a->of + COORDINATE_P), vector_at(a->of + COORDINATE_L)),
                    zero_users()};
    EACH_OWN_STATE(m, i) { change.user.of[i] = a->of[MODEL_COORDINATES(PLAN(m)) + i]; }
    return changing_by(m, s, change);
}

/* s, with the tangent that has these coordinates. */
INLINE state with_coordinates(model m, const scalar *block, coordinates a, state s) {
    const coordinates sizes = load_coordinates(m, block, SIZES);
    EACH_COORDINATE(m, i) { a.of[i] = i < COORDINATE_L ? a.of[i] : a.of[i] * sizes.of[i]; }
    return varied_by(m, s, &a);
}

/* s, with tangent j of the block. */
INLINE state with_tangent(model m, const scalar *block, int j, state s) {
    return with_coordinates(m, block, load_coordinates(m, block, j), s);
}

/* Puts the tangent parts of these into `a`, after its turn. */
INLINE void put_changes(model m, const scalar *block, vec3 x, screw mu, const user_states *users,
                        coordinates *a) {
    const coordinates gains = load_coordinates(m, block, RECIPROCAL_SIZES);
    put_three(a->of + COORDINATE_L, vector_tangent(mu.angular));
    put_three(a->of + COORDINATE_P, vector_tangent(mu.linear));
    put_three(a->of + COORDINATE_X, vector_tangent(x));
    EACH_OWN_STATE(m, i) { a->of[MODEL_COORDINATES(PLAN(m)) + i] = tangent_part(users->of[i]); }
    EACH_COORDINATE(m, i) {
        a->of[i] = value_part(i < COORDINATE_L ? a->of[i] : a->of[i] * gains.of[i]);
    }
}

/* Of the tangent that s carries. What that does to the length of q is left out. */
INLINE coordinates coordinates_of(model m, const scalar *block, state s) {
    const quat change = quaternion(tangent_part(s.q.w), vector_tangent(s.q.v));
    const real gain = PLAN(m)->method == METHOD_rk4 ? 2 / norm_squared(s.q) : K(2);
    coordinates a = {{K(0)}};
    put_three(a.of + COORDINATE_TURN, scale(gain, product(conjugate(s.q), change).v));
    put_changes(m, block, s.x, s.mu, &s.user, &a);
    return a;
}

INLINE real inner_product(model m, const coordinates *a, const coordinates *b) {
    real sums[3] = {NOTHING, NOTHING, NOTHING};
    EACH_COORDINATE(m, i) { sums[i % 3] = madd(a->of[i], b->of[i], sums[i % 3]); }
    return value_part(sums[0] + sums[1] + sums[2]);
}

/* Of the tangent parts of a turn, a shift, and changes of the momentum and the user's states. */
INLINE real squared_tangent(model m, const scalar *block, vec3 turn, vec3 shift, screw mu,
                            const user_states *users) {
    coordinates a = {{K(0)}};
    put_three(a.of + COORDINATE_TURN, vector_tangent(turn));
    put_changes(m, block, shift, mu, users, &a);
    return inner_product(m, &a, &a);
}

/* a gains k b. */
INLINE void add_multiple(model m, coordinates *a, real k, const coordinates *b) {
    EACH_COORDINATE(m, i) { a->of[i] = value_part(madd(k, b->of[i], a->of[i])); }
}

/* One copy of the equations of motion, for what happens once to a member. */
APART state shared_rates(model m, state s, real t) { return rates_at(m, s, t); }

#endif
