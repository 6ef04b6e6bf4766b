/* point_charge, written again as a user would. */
#include <tumble/force.h>

#define POINT vec(K(0), p.side, K(-1))
#define APART sub(add(s.x, to_world(s, POINT)), vec(K(0), K(0), K(-1.5)))

TUMBLE_FORCE(s, p) {
    const vec3 apart = APART;
    const real square = dot(apart, apart);
    return wrench_at(POINT, to_body(s, scale(p.strength / (square * sqrt(square)), apart)));
}

TUMBLE_POTENTIAL(s, p) { return p.strength / sqrt(dot(APART, APART)); }
