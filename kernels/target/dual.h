/* Dual numbers. With KERNEL_TANGENTS the kernel is compiled as C++, and each `real` carries a
 * tangent beside its value: its derivative along one direction of the state. Values are worked out
 * by the same operations as ever, so they keep their bits. What is loaded or splatted has no
 * tangent, and what is stored or compared is the value.
 *
 * A mask has two parts as well. They differ only within a solve, in which the tangent may go on
 * after the value is done (methods/solver.h). */
#ifndef TUMBLE_KERNELS_TARGET_DUAL_H
#define TUMBLE_KERNELS_TARGET_DUAL_H

#ifndef KERNEL_TANGENTS
#define KERNEL_TANGENTS 0
#endif

#if !KERNEL_TANGENTS

/* Each part as a number with no tangent, and the number that has two such as its parts. */
#define value_part(a) (a)
#define tangent_part(a) (0 ? (a) : K(0))
#ifdef __clang_analyzer__ /* which would call all that goes into a tangent unused */
#define from_parts(value, tangent) ((void)(tangent), (value))
#else
#define from_parts(value, tangent) (0 ? (tangent) : (value))
#endif

/* The same for masks. */
#define value_lanes(a) (a)
#define tangent_lanes(a) (a)

#else

struct dual {
    real v, d;
};
struct dual_mask {
    mask v, d;
};

INLINE dual constant_dual(real a) { return {a, K(0)}; }
INLINE dual value_part(dual a) { return constant_dual(a.v); }
INLINE dual tangent_part(dual a) { return constant_dual(a.d); }
INLINE dual from_parts(dual value, dual tangent) { return {value.v, tangent.v}; }

INLINE dual_mask in_both_parts(mask a) { return {a, a}; }
INLINE dual_mask value_lanes(dual_mask a) { return in_both_parts(a.v); }
INLINE dual_mask tangent_lanes(dual_mask a) { return in_both_parts(a.d); }
INLINE dual_mask from_parts(dual_mask value, dual_mask tangent) { return {value.v, tangent.v}; }

INLINE dual operator+(dual a) { return a; }
INLINE dual operator-(dual a) { return {-a.v, -a.d}; }
INLINE dual operator+(dual a, dual b) { return {a.v + b.v, a.d + b.d}; }
INLINE dual operator-(dual a, dual b) { return {a.v - b.v, a.d - b.d}; }
INLINE dual operator*(dual a, dual b) { return {a.v * b.v, madd(a.v, b.d, a.d * b.v)}; }
INLINE dual operator/(dual a, dual b) {
    const real quotient = a.v / b.v;
    return {quotient, madd(-quotient, b.d, a.d) * (1 / b.v)};
}

INLINE dual operator+(dual a, scalar b) { return {a.v + b, a.d}; }
INLINE dual operator+(scalar a, dual b) { return {a + b.v, b.d}; }
INLINE dual operator-(dual a, scalar b) { return {a.v - b, a.d}; }
INLINE dual operator-(scalar a, dual b) { return {a - b.v, -b.d}; }
INLINE dual operator*(dual a, scalar b) { return {a.v * b, a.d * b}; }
INLINE dual operator*(scalar a, dual b) { return {a * b.v, a * b.d}; }
INLINE dual operator/(dual a, scalar b) { return {a.v / b, a.d / b}; }
INLINE dual operator/(scalar a, dual b) {
    const real quotient = a / b.v;
    return {quotient, -(quotient * (1 / b.v)) * b.d};
}

#define ASSIGNING(sign) \
    template <class other> INLINE dual &operator sign##=(dual &a, other b) { return a = a sign b; }
ASSIGNING(+)
ASSIGNING(-)
ASSIGNING(*)
ASSIGNING(/)

INLINE dual madd(dual a, dual b, dual c) {
    return {madd(a.v, b.v, c.v), madd(a.v, b.d, madd(a.d, b.v, c.d))};
}

/* The length of a vector that is zero gets no tangent. */
INLINE dual root(dual a) {
    const real result = root(a.v);
    return {result, choose(at_most(absolute(a.d), K(0)), K(0), (K(0.5) * a.d) * (1 / result))};
}

INLINE dual absolute(dual a) {
    return {absolute(a.v), from_bits(bits_of(a.d) ^ (bits_of(a.v) & bits_of(K(-0.0))))};
}

INLINE void store(scalar *to, dual a) { store(to, a.v); }
INLINE word bits_of(dual a) { return bits_of(a.v); }

INLINE dual_mask less(dual a, dual b) { return in_both_parts(less(a.v, b.v)); }
INLINE dual_mask at_most(dual a, dual b) { return in_both_parts(at_most(a.v, b.v)); }
INLINE dual_mask both(dual_mask a, dual_mask b) { return {both(a.v, b.v), both(a.d, b.d)}; }
INLINE dual_mask either(dual_mask a, dual_mask b) { return {either(a.v, b.v), either(a.d, b.d)}; }
INLINE dual_mask but_not(dual_mask a, dual_mask b) {
    return {but_not(a.v, b.v), but_not(a.d, b.d)};
}
INLINE dual choose(dual_mask where, dual a, dual otherwise) {
    return {choose(where.v, a.v, otherwise.v), choose(where.d, a.d, otherwise.d)};
}
INLINE unsigned lanes_of(dual_mask a) { return lanes_of(either(a.v, a.d)); }

#ifndef afresh
INLINE dual_mask afresh(dual_mask a) { return {afresh(a.v), afresh(a.d)}; }
#endif

#define real dual
#define mask dual_mask
#define splat(a) constant_dual(splat(a))
#define load(from) constant_dual(load(from))
#define from_bits(a) constant_dual(from_bits(a))

#endif

#endif
