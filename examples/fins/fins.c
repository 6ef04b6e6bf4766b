/* A cross of fins at the stern. The rudder is fixed, and a controller turns the planes. */
#include <tumble/force.h>

/* Levels off smoothly at the limit. */
TUMBLE_HELPER real my_limited(real value, real limit) { return limit * tanh(value / limit); }

TUMBLE_FORCE(s, p) {
    const vec3 stern = vec(-p.arm, K(0), K(0));
    const vec3 flow = add(s.v, cross(s.w, stern));

    /* The error in depth asks for a dive, and the error in that dive turns the planes. */
    const real dive = to_world(s, vec(K(1), K(0), K(0))).z;
    const real wanted = my_limited(p.gain * (p.depth - s.x.z), K(0.4));
    const real planes = my_limited(wanted - dive + 0.5 * s.w.y, K(0.3));

    const real lift = -p.lift * fabs(flow.x);
    return wrench_at(stern, vec(K(0), lift * flow.y, lift * (flow.z + planes * flow.x)));
}
