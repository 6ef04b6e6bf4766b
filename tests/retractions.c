/* Seeded properties of the retractions, their tangents and the kernel's sine and cosine. Expected
 * values come from 4x4 matrices in long double, and from libm. */
#include <stdlib.h>

#include "support/support.h"

#include "target/scalar.h"

#include "groups/tangent.h"

SUITE(retractions);

typedef struct {
    long double at[4][4];
} mat4;

static const mat4 IDENTITY = {{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};

static mat4 hat(screw x) {
    const vec3 a = x.angular;
    return (mat4){
        {{0, -a.z, a.y, x.linear.x}, {a.z, 0, -a.x, x.linear.y}, {-a.y, a.x, 0, x.linear.z}}};
}

/* c + k a b */
static mat4 plus_product(mat4 c, long double k, mat4 a, mat4 b) {
    for (int i = 0; i < 64; i++) {
        c.at[i / 16][i / 4 % 4] += k * a.at[i / 16][i % 4] * b.at[i % 4][i / 4 % 4];
    }
    return c;
}

static mat4 as_matrix(motion by) {
    const vec3 axes[] = {rotate(by.turn, vec(1, 0, 0)), rotate(by.turn, vec(0, 1, 0)),
                         rotate(by.turn, vec(0, 0, 1)), by.shift};
    mat4 g = IDENTITY;
    for (int j = 0; j < 4; j++) {
        g.at[0][j] = axes[j].x, g.at[1][j] = axes[j].y, g.at[2][j] = axes[j].z;
    }
    return g;
}

static double gap(mat4 a, mat4 b) {
    long double worst = 0;
    for (int i = 0; i < 16; i++) {
        const long double here = fabsl(a.at[i / 4][i % 4] - b.at[i / 4][i % 4]);
        worst = here <= worst ? worst : here;
    }
    return (double)worst;
}

static vec3 some_vector(void) {
    return vec(2 * drand48() - 1, 2 * drand48() - 1, 2 * drand48() - 1);
}
static screw some_screw(model m) { return make_screw(m, some_vector(), some_vector()); }
static double size_of(model m, screw a) { return sqrt(pairing(m, a, a)); }

/* Calls the check with angles from the edge of the chart down to 1e-12, and zero. */
static void for_many_points(void (*check)(model, screw)) {
    srand48(7);
    for (int i = 0; i < 6000; i++) {
        const struct plan plan = {.retraction = i % 3,
                                  .vehicle = i % 3 != RETRACTION_SKEW && i % 2};
        const model m = {&plan};
        const double angle = (plan.retraction == RETRACTION_SKEW ? 0.9 : 3) *
                             (i < 12      ? 0
                              : i % 5 < 3 ? drand48()
                                          : pow(10, -12 * drand48()));
        const vec3 axis = some_vector();
        check(m, make_screw(m, some_vector(), scale(angle / sqrt(dot(axis, axis)), axis)));
    }
}

static void check_definition(model m, screw x) {
    const mat4 g = as_matrix(retract(m, x));
    if (PLAN(m)->retraction == RETRACTION_EXP) {
        mat4 series = IDENTITY;
        for (int k = 40; k > 0; k--) {
            series = plus_product(IDENTITY, 1.0L / k, hat(x), series);
        }
        assert_near(gap(g, series), 0, 2e-15);
    } else if (PLAN(m)->retraction == RETRACTION_CAYLEY) {
        assert_near(
            gap(plus_product(g, -0.5, hat(x), g), plus_product(IDENTITY, 0.5, hat(x), IDENTITY)), 0,
            2e-15);
    } else {
        const vec3 skew = vec((double)(g.at[2][1] - g.at[1][2]), (double)(g.at[0][2] - g.at[2][0]),
                              (double)(g.at[1][0] - g.at[0][1]));
        assert_near(gap(hat(make_screw(m, skew, scale(0.5, skew))), hat(x)), 0,
                    1e-15 * size_of(m, x));
    }
    assert_near(
        gap(plus_product((mat4){0}, 1, g, as_matrix(retract(m, negate_screw(m, x)))), IDENTITY), 0,
        4e-15);
}

Test(retractions, each_meets_its_definition_and_inverts_at_minus_x) {
    for_many_points(check_definition);
}

/* Moving x by B(x) ξ moves τ(x) by τ(x) ξ. */
static void check_tangent(model m, screw x) {
    const double d = 1e-5;
    const screw xi = some_screw(m);
    const screw rate = tangent(m, chart_at(m, x), xi);
    const mat4 ahead = as_matrix(retract(m, add_scaled_screw(m, x, d, rate)));
    const mat4 behind = as_matrix(retract(m, add_scaled_screw(m, x, -d, rate)));
    assert_near(gap(ahead, plus_product(behind, 2 * d, as_matrix(retract(m, x)), hat(xi))) / d, 0,
                1e-8);
}

Test(retractions, the_tangent_is_the_derivative) { for_many_points(check_tangent); }

static void check_transposes(model m, screw x) {
    const chart at = chart_at(m, x);
    const screw xi = some_screw(m);
    const screw pi = some_screw(m);
    assert_near(pairing(m, cotangent(m, at, pi), xi), pairing(m, pi, tangent(m, at, xi)), 1e-14);
    assert_near(size_of(m, sub_screws(m, solve_cotangent(m, at, cotangent(m, at, pi)), pi)), 0,
                1e-14);
}

Test(retractions, the_cotangent_is_its_transpose_and_can_be_solved_for) {
    for_many_points(check_transposes);
}

static void check_gradient(model m, screw x) {
    const double d = 1e-5;
    const screw xi = some_screw(m);
    const screw pi = some_screw(m);
    const screw way = some_screw(m);
    const double ahead =
        pairing(m, pi, tangent(m, chart_at(m, add_scaled_screw(m, x, d, way)), xi));
    const double behind =
        pairing(m, pi, tangent(m, chart_at(m, add_scaled_screw(m, x, -d, way)), xi));
    if (PLAN(m)->retraction != RETRACTION_SKEW) {
        assert_near(pairing(m, tangent_gradient(m, chart_at(m, x), pi, xi), way),
                    (ahead - behind) / (2 * d), 1e-8);
    }
}

Test(retractions, the_gradient_is_the_derivative_of_the_tangent) {
    for_many_points(check_gradient);
}

Test(retractions, the_tangent_of_exp_has_its_closed_form_and_its_series) {
    const struct plan plan = {.retraction = RETRACTION_EXP, .vehicle = 1};
    const model m = {&plan};
    for (int i = 1; i < 314; i++) {
        const long double half = i / 200.0;
        assert_near(chart_at(m, make_screw(m, zero_vector(), vec(i / 100.0, 0, 0))).alpha[0],
                    (double)(half / tanl(half)), 5e-16);
    }
    const screw x = scale_screw(m, 0.1, some_screw(m));
    const screw xi = some_screw(m);
    const screw exact = tangent(m, chart_at(m, x), xi);
    assert_near(size_of(m, sub_screws(m, truncated_tangent(m, x, xi, 9), exact)), 0, 1e-14);
    cr_expect_gt(size_of(m, sub_screws(m, truncated_tangent(m, x, xi, 3), exact)), 1e-9);
    cr_expect(isnan(chart_at(m, make_screw(m, zero_vector(), vec(3.2, 0, 0))).gamma[0]));
}

Test(retractions, sine_and_cosine_are_within_two_ulps_of_libm) {
    srand48(3);
    for (int i = 0; i < 300000; i++) {
        const double a = (drand48() - 0.5) * pow(10, i % 2 ? 1.3 : 20 * drand48() - 12);
        const phase both[] = {sine_cosine(a), small_sine_cosine(a)};
        for (int k = 0; k < 2; k++) {
            assert_near((double)(both[k].sin - sinl(a)), 0, 2 * ldexp(EPSILON, ilogb(sin(a))));
            assert_near((double)(both[k].cos - cosl(a)), 0, 2 * ldexp(EPSILON, ilogb(cos(a))));
        }
    }
}
