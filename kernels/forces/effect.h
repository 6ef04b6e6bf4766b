/* What a force gives back. A caller that uses one half pays for that half alone. */
#ifndef TUMBLE_KERNELS_FORCES_EFFECT_H
#define TUMBLE_KERNELS_FORCES_EFFECT_H

#include "columns.h"

typedef struct {
    screw wrench;   /* force, and torque about the origin, in body axes */
    real potential; /* zero for a force that has none */
} effect;

/* Which force it is, and when. */
struct force {
    int index; /* in the plan */
    int traits;
    int form; /* see table.h */
    real t;
};

/* For each kind of force, the numbers of its keys, by name. */
#define KEY(name, shape, source) name
#define FORCE_KEYS(kind, traits, summary, ...)                     \
    union kind##_keys {                                            \
        int in_order[MAX_FORCE_KEYS];                              \
        struct {                                                   \
            int __VA_ARGS__;                                       \
        } named;                                                   \
    };                                                             \
    INLINE union kind##_keys keys_of_##kind(void) {                \
        const union kind##_keys keys = {{0, 1, 2, 3, 4, 5, 6, 7}}; \
        return keys;                                               \
    }
FORCE_TABLE(FORCE_KEYS)
#undef KEY
#define KEY_NUMBER(kind, key) keys_of_##kind().named.key

/* In the NAME_effect() of a kind: where a key's parameters start, its value as a number or a
 * vector, and its bit of the form. */
#define KEY_AT(kind, key) PLAN(m)->key_at[force.index * MAX_FORCE_KEYS + KEY_NUMBER(kind, key)]
#define NUMBER_OF(kind, key) parameter(m, KEY_AT(kind, key))
#define VECTOR_OF(kind, key) sparse_parameter(m, KEY_AT(kind, key))
#define HAS_FORM(kind, key) (force.form >> KEY_NUMBER(kind, key) & 1)

INLINE effect make_effect(screw wrench, real potential) {
    const effect e = {wrench, potential};
    return e;
}

/* The NAME_effect() of a kind that acts in another way. */
INLINE effect no_effect(model m, struct force force, state s) {
    (void)force, (void)s;
    return make_effect(zero_screw(m), K(0));
}

INLINE effect pure_torque(model m, vec3 torque, real potential) {
    return make_effect(make_screw(m, zero_vector(), torque), potential);
}

/* The constant world force F = k `direction` at a point of the body: U = -F·(x + R point). */
INLINE effect uniform_force(model m, state s, real k, sparse direction, sparse point) {
    const vec3 force = in_body_axes(s.q, k, direction);
    return make_effect(make_screw(m, force, sparse_cross(point, force)),
                       -madd(k, sparse_dot(direction, s.x), sparse_dot(point, force)));
}

#endif
