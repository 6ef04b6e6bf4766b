/* Trigonometric functions and their inverses. */
#include "math/elementary.h"

#include "target/scalar.h"

#include "base/error.h"
#include "math/trig.h"

/* The clone spares each fused operation its call to libm. */
#if defined(__x86_64__) && !defined(__clang__)
__attribute__((target_clones("fma", "default"), flatten))
#endif
static phase
checked_phase(double x) {
    return fabs(x) <= 1e14 ? sine_cosine(x) : (phase){NAN, NAN};
}

double own_sin(double x) { return x == 0 ? x : checked_phase(x).sin; }
double own_cos(double x) { return checked_phase(x).cos; }

double own_tan(double x) {
    const phase p = checked_phase(x);
    return p.sin / p.cos;
}

/* atan(k/8), as a leading and a trailing part. */
static const double eighths[9][2] = {{0.0, 0.0},
                                     {0.12435499454676144, -3.1253241424539383e-18},
                                     {0.24497866312686414, 1.0698755618734451e-17},
                                     {0.35877067027057225, -2.4623815582638635e-17},
                                     {0.4636476090008061, 2.2698777452961687e-17},
                                     {0.5585993153435624, -5.4556305485916264e-18},
                                     {0.6435011087932844, 1.5834785051444286e-17},
                                     {0.7188299996216245, -2.1478388444456983e-17},
                                     {0.7853981633974483, 3.061616997868383e-17}};

/* atan(y/x) for 0 <= y <= x: atan(c) + atan((y - c x)/(x + c y)), with c the nearest eighth. */
static double first_octant(double y, double x) {
    static const double series[] = {-1.0 / 3,  1.0 / 5,  -1.0 / 7, 1.0 / 9,
                                    -1.0 / 11, 1.0 / 13, -1.0 / 15};
    if (y == 0 || isinf(x)) {
        return isinf(y) ? PI / 4 : 0;
    }
    if (x > 1e300 || x < 1e-290) {
        const double factor = x > 1 ? 0x1p-2 : 0x1p100;
        x *= factor;
        y *= factor;
    }
    const int k = (int)(8 * (y / x) + 0.375);
    const double c = k / 8.0;
    const double u = fma(-c, x, y) / (x + c * y);
    return eighths[k][0] + (u + (u * u * u * horner(series, COUNT(series), u * u) + eighths[k][1]));
}

double own_atan2(double y, double x) {
    static const double half_pi_tail = 6.123233995736766e-17;
    if (isnan(x) || isnan(y)) {
        return NAN;
    }
    const bool steep = fabs(y) > fabs(x);
    const bool left = signbit(x);
    const double angle = first_octant(steep ? fabs(x) : fabs(y), steep ? fabs(y) : fabs(x));
    const double quarters = steep ? 1 : left ? 2 : 0;
    const double rest = steep == left ? angle : -angle;
    return copysign(quarters * (PI / 2) + (rest + quarters * half_pi_tail), y);
}

double own_atan(double x) { return own_atan2(x, 1); }
double own_asin(double x) { return own_atan2(x, sqrt(fma(-x, x, 1))); }
double own_acos(double x) { return own_atan2(sqrt(fma(-x, x, 1)), x); }

double own_hypot(double x, double y) {
    const double larger = fmax(fabs(x), fabs(y));
    const double unit = larger > 1e150 ? 0x1p600 : larger < 1e-150 ? 0x1p-600 : 1;
    x /= unit;
    y /= unit;
    return unit * sqrt(fma(x, x, y * y));
}
