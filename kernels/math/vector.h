/* Vectors in three dimensions. Every fused multiply-add is explicit, so rounding is the same on
 * every target. */
#ifndef TUMBLE_KERNELS_MATH_VECTOR_H
#define TUMBLE_KERNELS_MATH_VECTOR_H

typedef struct {
    real x, y, z;
} vec3;

/* An empty sum. Adding -0 changes no number, so a compiler may leave that out. */
#define NOTHING K(-0.0)

INLINE int any(mask a) { return lanes_of(a) != 0; }
INLINE mask no_lanes(void) { return less(K(0), K(0)); }
INLINE mask every_lane(void) { return at_most(K(0), K(0)); }

INLINE real least_of(real a, real b) { return choose(less(b, a), b, a); }
INLINE real most_of(real a, real b) { return choose(less(a, b), b, a); }

/* The tangent of a function of x with this slope (target/dual.h). Where x has none, the slope need
 * not be finite. */
INLINE real chained(real slope, real x) {
    return choose(at_most(absolute(tangent_part(x)), K(0)), K(0), slope * tangent_part(x));
}

INLINE vec3 vec(real x, real y, real z) {
    const vec3 v = {x, y, z};
    return v;
}

INLINE vec3 vector_at(const real *a) { return vec(a[0], a[1], a[2]); }
INLINE vec3 zero_vector(void) { return vec(K(0), K(0), K(0)); }
INLINE vec3 no_vector(void) { return vec(NOTHING, NOTHING, NOTHING); }
INLINE vec3 add(vec3 a, vec3 b) { return vec(a.x + b.x, a.y + b.y, a.z + b.z); }
INLINE vec3 sub(vec3 a, vec3 b) { return vec(a.x - b.x, a.y - b.y, a.z - b.z); }
INLINE vec3 negate(vec3 a) { return vec(-a.x, -a.y, -a.z); }
INLINE vec3 scale(real k, vec3 a) { return vec(k * a.x, k * a.y, k * a.z); }
INLINE vec3 entrywise(vec3 a, vec3 b) { return vec(a.x * b.x, a.y * b.y, a.z * b.z); }
INLINE real dot(vec3 a, vec3 b) { return madd(a.z, b.z, madd(a.y, b.y, a.x * b.x)); }

INLINE vec3 cross(vec3 a, vec3 b) {
    return vec(madd(a.y, b.z, -(a.z * b.y)), madd(a.z, b.x, -(a.x * b.z)),
               madd(a.x, b.y, -(a.y * b.x)));
}

/* c + k a */
INLINE vec3 add_scaled(vec3 c, real k, vec3 a) {
    return vec(madd(k, a.x, c.x), madd(k, a.y, c.y), madd(k, a.z, c.z));
}

/* c + a ∘ b */
INLINE vec3 add_entrywise(vec3 c, vec3 a, vec3 b) {
    return vec(madd(a.x, b.x, c.x), madd(a.y, b.y, c.y), madd(a.z, b.z, c.z));
}

/* c + a × b */
INLINE vec3 add_cross(vec3 c, vec3 a, vec3 b) {
    return vec(madd(a.y, b.z, madd(-a.z, b.y, c.x)), madd(a.z, b.x, madd(-a.x, b.z, c.y)),
               madd(a.x, b.y, madd(-a.y, b.x, c.z)));
}

INLINE vec3 vector_value(vec3 a) { return vec(value_part(a.x), value_part(a.y), value_part(a.z)); }

INLINE vec3 vector_tangent(vec3 a) {
    return vec(tangent_part(a.x), tangent_part(a.y), tangent_part(a.z));
}

INLINE vec3 vector_from_parts(vec3 a, vec3 d) {
    return vec(from_parts(a.x, d.x), from_parts(a.y, d.y), from_parts(a.z, d.z));
}

/* The squared lengths of the value and of the tangent, as the parts of one number. Such numbers may
 * be added, and multiplied by constants. */
INLINE real squared_parts(vec3 a) {
    return from_parts(dot(a, a), dot(vector_tangent(a), vector_tangent(a)));
}

/* The components of a, starting with the given axis. */
INLINE vec3 cycled(vec3 a, int axis) {
    return axis == 0 ? a : axis == 1 ? vec(a.y, a.z, a.x) : vec(a.z, a.x, a.y);
}

INLINE vec3 magnitudes(vec3 a) { return vec(absolute(a.x), absolute(a.y), absolute(a.z)); }

INLINE vec3 choose_vector(mask where, vec3 a, vec3 otherwise) {
    return vec(choose(where, a.x, otherwise.x), choose(where, a.y, otherwise.y),
               choose(where, a.z, otherwise.z));
}

#endif
