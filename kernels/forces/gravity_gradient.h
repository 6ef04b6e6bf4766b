/* τ = 3n² r × J r / ‖r‖⁵ and U = 3n² r·J r / (2‖r‖⁵), where r, in body axes, follows a Kepler
 * ellipse of unit semi-major axis in the world xy-plane, with its periapsis on +x. */
#ifndef TUMBLE_KERNELS_FORCES_GRAVITY_GRADIENT_H
#define TUMBLE_KERNELS_FORCES_GRAVITY_GRADIENT_H

#include "forces/effect.h"
#include "math/trig.h"

/* Solves E - e sin E = M by Halley's method, from the start of Danby (1987). A lane that is done
 * keeps its E, and so finds the same last correction again. */
INLINE phase eccentric_anomaly(real mean, real e) {
    mean = madd(-nearest_whole(mean * K(0.5 / PI)), K(2 * PI), mean);
    real anomaly = madd(choose(less(mean, K(0)), K(-0.85), K(0.85)), e, mean);
    for (int round = 0;; round++) {
        const phase at = sine_cosine(anomaly);
        const real residual = madd(e, at.sin, mean - anomaly);
        const real slope = madd(-e, at.cos, K(1));
        const real correction =
            residual * slope / madd(K(0.5) * residual, e * at.sin, slope * slope);
        const mask far = less(K(BY_PRECISION(1e-6, 1e-3)), absolute(correction));
        if (!any(far) || round == 30) {
            return angle_sum(at, sincos_series(correction, 1));
        }
        anomaly = choose(far, anomaly + correction, anomaly);
    }
}

INLINE effect gravity_gradient_effect(model m, struct force force, state s) {
    const real n = NUMBER_OF(gravity_gradient, mean_motion);
    const real e = NUMBER_OF(gravity_gradient, eccentricity);
    const real mean = HAS_FORM(gravity_gradient, mean_anomaly)
                          ? madd(n, force.t, NUMBER_OF(gravity_gradient, mean_anomaly))
                          : n * force.t;
    const phase solved =
        HAS_FORM(gravity_gradient, eccentricity) ? eccentric_anomaly(mean, e) : sine_cosine(mean);
    const phase anomaly = {value_part(solved.sin), value_part(solved.cos)}; /* of the time alone */
    const vec3 r =
        rotate_back(s.q, vec(anomaly.cos - e, root(madd(-e, e, K(1))) * anomaly.sin, K(0)));
    const real distance = madd(-e, anomaly.cos, K(1));
    const real gain = (3 * n * n) / ((distance * distance) * (distance * distance) * distance);
    const vec3 moment = matrix_times(m, KEY_AT(gravity_gradient, inertia), 3, r);
    return pure_torque(m, scale(gain, cross(r, moment)), K(0.5) * gain * dot(r, moment));
}

#endif
