/* `scalar` is one member's number. Whoever compiles the kernel defines KERNEL_SINGLE for floats. */
#ifndef TUMBLE_KERNELS_TARGET_PRECISION_H
#define TUMBLE_KERNELS_TARGET_PRECISION_H

#ifdef KERNEL_SINGLE
typedef float scalar;
typedef unsigned scalar_bits;
#define BY_PRECISION(for_double, for_single) for_single
#else
typedef double scalar;
typedef unsigned long long scalar_bits;
#define BY_PRECISION(for_double, for_single) for_double
#endif

#define EPSILON BY_PRECISION(2.220446049250313e-16, 1.1920928955078125e-7)
#define PI 3.141592653589793

/* A constant, rounded once to the working precision. A bare 0.5 would turn floats into doubles. */
#define K(number) splat((scalar)(number))

#endif
