/* point_charge, written again as a user would. */
#include <tumble/force.h>

#define POINT vec(K(0), p.side, K(-1))
#define GAP add(POINT, to_body(s, sub(s.x, vec(K(0), K(0), K(-1.5)))))

TUMBLE_FORCE(s, p) {
    const vec3 gap = GAP;
    const real nearness = 1 / sqrt(dot(gap, gap));
    return wrench_at(POINT, scale(p.strength * nearness * (nearness * nearness), gap));
}

TUMBLE_POTENTIAL(s, p) { return p.strength / sqrt(dot(GAP, GAP)); }
