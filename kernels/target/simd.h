/* The SIMD target, in the vector extension of gcc and clang. lane.h describes the operations.
 *
 * A `real` is PARTS registers side by side, whose independent chains hide each other's latency.
 * Arithmetic operators work on the whole; all else goes register by register. gcc keeps vectors
 * that are wider than a register in memory, which costs more than it hides, so it gets one part.
 * For clang, src/compile/source.c chooses by the plan. */
#ifndef TUMBLE_KERNELS_TARGET_SIMD_H
#define TUMBLE_KERNELS_TARGET_SIMD_H

#include "target/precision.h"

#define KERNEL_VECTORS
#define INLINE static inline __attribute__((always_inline))
#define OUTLINE static __attribute__((noinline, unused))
#define APART OUTLINE
/* The compiler chooses, by its size and its uses. */
#define SHARED static inline __attribute__((unused))
#define TABLE static const
#define UNROLL _Pragma("GCC unroll 64")
#ifdef __clang__
#define NO_UNROLL _Pragma("nounroll")
#else
#define NO_UNROLL
#endif
#define RARELY(condition) __builtin_expect(condition, 0)
/* What was stored before this is loaded again after it, and not copied to the stack in between. */
#define RELOAD() __asm__ volatile("" ::: "memory")
#define afresh(index) (index)

#include "target/host_totals.h"

#if defined(KERNEL_AVX512)
#define PART_BYTES 64
#elif defined(KERNEL_AVX2)
#define PART_BYTES 32
#else
#define PART_BYTES 16
#endif

#if !defined(__clang__) || !defined(KERNEL_PARTS)
#define PARTS 1
#elif defined(KERNEL_AVX512) && defined(KERNEL_SINGLE) && KERNEL_PARTS > 2
#define PARTS 2 /* a pack fits in a tile */
#else
#define PARTS KERNEL_PARTS
#endif
enum { PART_LANES = PART_BYTES / sizeof(scalar), LANES = PARTS * PART_LANES };

typedef scalar part __attribute__((vector_size(PART_BYTES)));
typedef __typeof__((part){0} < (part){1}) part_mask;
typedef scalar real __attribute__((vector_size(PARTS * PART_BYTES), aligned(PART_BYTES)));
typedef struct {
    part_mask of[PARTS];
} mask;

/* With this name defined, clang reads the intrinsics of the chosen instruction set alone. All of
 * them take half a second. */
#if PART_BYTES > 16
#define __SCE__ // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include <immintrin.h>
#undef __SCE__
#endif

#if defined(KERNEL_AVX512)
#define part_madd BY_PRECISION(_mm512_fmadd_pd, _mm512_fmadd_ps)
#define part_root BY_PRECISION(_mm512_sqrt_pd, _mm512_sqrt_ps)
INLINE unsigned part_lanes(part_mask a) {
    return BY_PRECISION(_mm512_test_epi64_mask, _mm512_test_epi32_mask)((__m512i)a, (__m512i)a);
}
#elif defined(KERNEL_AVX2)
#define part_madd BY_PRECISION(_mm256_fmadd_pd, _mm256_fmadd_ps)
#define part_root BY_PRECISION(_mm256_sqrt_pd, _mm256_sqrt_ps)
INLINE unsigned part_lanes(part_mask a) {
    return (unsigned)BY_PRECISION(_mm256_movemask_pd, _mm256_movemask_ps)((part)a);
}
#elif defined(__aarch64__)
#include <arm_neon.h>
typedef BY_PRECISION(float64x2_t, float32x4_t) neon_part;
INLINE part part_madd(part a, part b, part c) {
    return (part)BY_PRECISION(vfmaq_f64, vfmaq_f32)((neon_part)c, (neon_part)a, (neon_part)b);
}
INLINE part part_root(part a) { return (part)BY_PRECISION(vsqrtq_f64, vsqrtq_f32)((neon_part)a); }
INLINE unsigned part_lanes(part_mask a) {
#ifdef KERNEL_SINGLE
    return vaddvq_u32((uint32x4_t)a & (uint32x4_t){1, 2, 4, 8});
#else
    return (unsigned)vaddvq_u64((uint64x2_t)a & (uint64x2_t){1, 2});
#endif
}
#else
/* Loops that the compiler turns into the processor's vector instructions, where it has them. */
#define EACH_LANE UNROLL for (int i = 0; i < PART_LANES; i++)
INLINE part part_madd(part a, part b, part c) {
    EACH_LANE c[i] = BY_PRECISION(__builtin_fma, __builtin_fmaf)(a[i], b[i], c[i]);
    return c;
}
INLINE part part_root(part a) {
    EACH_LANE a[i] = BY_PRECISION(__builtin_sqrt, __builtin_sqrtf)(a[i]);
    return a;
}
INLINE unsigned part_lanes(part_mask a) {
    unsigned lanes = 0;
    EACH_LANE lanes |= (unsigned)(a[i] & 1) << i;
    return lanes;
}
#endif

/* A solve or a composition is long chains of dependent operations. Tuned for a processor that runs
 * in order, clang interleaves them; the arithmetic is the same. */
#if defined(__clang__) && PART_BYTES > 16 && defined(KERNEL_CHAINS)
#define ENTRY static __attribute__((target("tune=atom")))
#undef OUTLINE
#define OUTLINE static __attribute__((noinline, unused, target("tune=atom")))
#else
#define ENTRY static
#endif

union parts {
    real whole;
    part of[PARTS];
};

#define PART(a) ((union parts){a}).of[i]
#define FOR_PART(index, statement) \
    {                              \
        const int i = index;       \
        statement;                 \
    }
#if PARTS == 1
#define EACH_PART(statement) FOR_PART(0, statement)
#elif PARTS == 2
#define EACH_PART(statement) FOR_PART(0, statement) FOR_PART(1, statement)
#else
#define EACH_PART(statement) \
    FOR_PART(0, statement) FOR_PART(1, statement) FOR_PART(2, statement) FOR_PART(3, statement)
#endif
#define RETURN_REAL(expression) \
    union parts result;         \
    EACH_PART(result.of[i] = (expression)) return result.whole
#define RETURN_MASK(expression) \
    mask result;                \
    EACH_PART(result.of[i] = (expression)) return result

typedef part stored_part __attribute__((may_alias, aligned(sizeof(scalar))));

INLINE real splat(scalar a) { RETURN_REAL(a - (part){0}); }
INLINE real load(const scalar *from) { RETURN_REAL(((const stored_part *)from)[i]); }
INLINE void store(scalar *to, real a){EACH_PART(((stored_part *)to)[i] = PART(a))}

INLINE real madd(real a, real b, real c) {
    RETURN_REAL(part_madd(PART(a), PART(b), PART(c)));
}
INLINE real root(real a) { RETURN_REAL(part_root(PART(a))); }
INLINE real absolute(real a) { RETURN_REAL((part)((part_mask)PART(a) & ~(part_mask)(-(part){0}))); }

typedef scalar_bits word __attribute__((vector_size(PARTS * PART_BYTES), aligned(PART_BYTES)));
INLINE word bits_of(real a) { return (word)a; }
INLINE real from_bits(word a) { return (real)a; }

INLINE mask less(real a, real b) { RETURN_MASK(PART(a) < PART(b)); }
INLINE mask at_most(real a, real b) { RETURN_MASK(PART(a) <= PART(b)); }
INLINE mask both(mask a, mask b) { RETURN_MASK(a.of[i] & b.of[i]); }
INLINE mask either(mask a, mask b) { RETURN_MASK(a.of[i] | b.of[i]); }
INLINE mask but_not(mask a, mask b) { RETURN_MASK(a.of[i] & ~b.of[i]); }
INLINE real choose(mask where, real a, real otherwise) {
    RETURN_REAL(
        (part)(((part_mask)PART(a) & where.of[i]) | ((part_mask)PART(otherwise) & ~where.of[i])));
}

INLINE unsigned lanes_of(mask a) {
    unsigned lanes = 0;
    EACH_PART(lanes |= part_lanes(a.of[i]) << (i * PART_LANES))
    return lanes;
}

/* The same as lanes_of(less(a, b)), which gcc makes three instructions of with AVX-512. */
INLINE unsigned lanes_below(real a, real b) {
#if defined(KERNEL_AVX512) && PARTS == 1 && !defined(__clang__)
    return BY_PRECISION(_mm512_cmp_pd_mask, _mm512_cmp_ps_mask)(a, b, _CMP_LT_OQ);
#else
    return lanes_of(less(a, b));
#endif
}

INLINE int lowest_lane(unsigned lanes) { return __builtin_ctz(lanes); }

#include "target/dual.h"

#endif
