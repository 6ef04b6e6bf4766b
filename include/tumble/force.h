/* The contract for a user's own force or Hamiltonian: a C file that a study names as `source`.
 *
 *     #include <tumble/force.h>
 *
 *     TUMBLE_FORCE(s, p) {
 *         const vec3 pull = to_body(s, scale(-p.stiffness, s.x));
 *         return wrench_at(zero_vector(), pull);
 *     }
 *
 *     TUMBLE_POTENTIAL(s, p) { return 0.5 * p.stiffness * dot(s.x, s.x); }
 *
 * `p` has a `real` for each of the study's `parameters`. The file is compiled into the kernel of
 * every back end, where a `real` may hold many members at once. So:
 *
 * - Use + - * / and the functions below, which give the same bits everywhere. Include nothing else.
 * - A bare number may be an operand. Where a `real` is expected, write K(0.5).
 * - Do not branch on a `real`: write choose(less(a, b), this, otherwise).
 * - Start a function of your own with TUMBLE_HELPER, and give it a name that starts with my_. */
#ifndef TUMBLE_FORCE_H
#define TUMBLE_FORCE_H

#ifndef KERNEL_CUSTOM
/* Declarations for readers and editors. A kernel has its own definitions of them. */
#include <math.h> /* of which sqrt, fabs, fmin, fmax, sin, cos, atan2, exp, log, pow and tanh */

typedef double real;
typedef int mask;
typedef struct {
    real x, y, z;
} vec3;
typedef struct {
    real w;
    vec3 v;
} quat;
#define K(number) ((real)(number))
#define INLINE static inline

mask less(real a, real b), at_most(real a, real b), both(mask a, mask b), either(mask a, mask b);
real choose(mask where, real a, real otherwise);
vec3 vec(real x, real y, real z), zero_vector(void), scale(real k, vec3 a);
vec3 add(vec3 a, vec3 b), sub(vec3 a, vec3 b), cross(vec3 a, vec3 b);
real dot(vec3 a, vec3 b);
vec3 rotate(quat q, vec3 a), rotate_back(quat q, vec3 a);
#endif

typedef struct {
    real t;
    quat q;    /* takes body to world coordinates */
    vec3 x;    /* in the world; zero for a body */
    vec3 v, w; /* in body axes; not numbers if the force has a potential, unless `uses_velocity` */
} tumble_state;

/* In body axes, with the torque about the body's origin. */
typedef struct {
    vec3 force, torque;
} tumble_wrench;

#define TUMBLE_HELPER INLINE

TUMBLE_HELPER vec3 to_world(tumble_state s, vec3 a) { return rotate(s.q, a); }
TUMBLE_HELPER vec3 to_body(tumble_state s, vec3 a) { return rotate_back(s.q, a); }

TUMBLE_HELPER tumble_wrench wrench_of(vec3 force, vec3 torque) {
    const tumble_wrench made = {force, torque};
    return made;
}

/* Of a force that acts at a point of the body, both in body axes. */
TUMBLE_HELPER tumble_wrench wrench_at(vec3 point, vec3 force) {
    return wrench_of(force, cross(point, force));
}

/* A force, and its potential if it has one. */
#define TUMBLE_FORCE(s, p) \
    INLINE tumble_wrench TUMBLE_OWN(force)(tumble_state s, TUMBLE_OWN(parameters) p)
#define TUMBLE_POTENTIAL(s, p) \
    INLINE real TUMBLE_OWN(potential)(tumble_state s, TUMBLE_OWN(parameters) p)

/* For body.hamiltonian: the energy as a function of the angular momentum l, and its gradient. */
#define TUMBLE_HAMILTONIAN(l, p) \
    INLINE real TUMBLE_OWN(hamiltonian)(vec3 l, TUMBLE_OWN(parameters) p)
#define TUMBLE_GRADIENT(l, p) INLINE vec3 TUMBLE_OWN(gradient)(vec3 l, TUMBLE_OWN(parameters) p)

#endif
