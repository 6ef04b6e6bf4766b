/* The order of each method, from its error against the cases' independent solutions. */
#include "support/support.h"

SUITE(orders);

/* The better of the last two slopes before rounding takes over. */
static double observed_order(const char *path, const char *const *how) {
    double slopes[2] = {0, 0};
    double before = INFINITY;
    for (int steps = 2; steps <= 4096; steps *= 2) {
        const tumble_result *result = run(
            path, joined(how, LIST(format("integrator.step=%.17g", expected(path, "t") / steps))));
        const double error = final(result, "status") == STATUS_OK ? case_error(path, result, NULL)
                                                                  : (double)INFINITY;
        if (error < 1e-12) {
            break;
        }
        if (before < 0.5) {
            slopes[0] = slopes[1];
            slopes[1] = log2(before / error);
        }
        before = error;
    }
    return fmax(slopes[0], slopes[1]);
}

static void expect_order(const char *method, int order) {
    const char *const *how =
        LIST(format("integrator.method=%s", method), format("integrator.order=%d", order));
    const char *const paths[] = {CASE("kirchhoff"), CASE("full-vehicle"), CASE("full-body"),
                                 CASE("dipole")};
    for (int i = 0; i < COUNT(paths) - (order == 8); i++) {
        const double seen = observed_order(paths[i], how);
        cr_expect(seen > order - 0.3 && seen < order + (order > 4 ? 2 : 0.7), "%s %d on %s: %g",
                  method, order, paths[i], seen);
    }
}

Test(orders, verlet) { expect_order("verlet", 2); }
Test(orders, rk4) { expect_order("rk4", 4); }

Test(orders, splitting) {
    for (int order = 2; order <= 8; order += 2) {
        expect_order("splitting", order);
    }
}
