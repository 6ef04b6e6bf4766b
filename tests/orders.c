/* The order of each method, from its error against the cases' independent solutions. */
#include "study/method.h"
#include "support/schemes.h"

SUITE(orders);

/* The better of the last two slopes before rounding takes over. */
static double observed_order(const char *path, const char *const *how, const char *initials) {
    double slopes[2] = {0, 0};
    double before = INFINITY;
    for (int steps = 2; steps <= 1024; steps *= 2) {
        tumble_result *result = run(
            path, joined(how, LIST(format("integrator.step=%.17g", expected(path, "t") / steps))));
        const double error = final(result, "status") == STATUS_OK
                                 ? case_error(path, result, initials)
                                 : (double)INFINITY;
        release_now(result);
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

/* Runs the schemes that make all these claims on a case. `free` raises first order to second. */
static void expect_orders(const char *path, int needed, bool free) {
    EACH_SCHEME(scheme) {
        if (claims(scheme, needed)) {
            const int order = free && scheme->order == 1 ? 2 : scheme->order;
            const bool reduced = claims(scheme, MOMENTUM_ALONE);
            const double seen =
                observed_order(path, scheme_settings(scheme->text), reduced ? "wl" : NULL);
            cr_expect(seen > order - 0.3 && seen < order + (order > 2 ? 2 : 0.7), "%s on %s: %g",
                      scheme->text, path, seen);
            cr_expect(!reduced || observed_order(path, scheme_settings(scheme->text), "q") > 1.7,
                      "%s: attitude", scheme->text);
        }
    }
}

Test(orders, of_a_free_body) { expect_orders(CASE("free-body"), 0, true); }
Test(orders, of_a_quartic_hamiltonian) { expect_orders(CASE("quartic"), QUARTIC, true); }
Test(orders, of_a_full_body_under_forces) { expect_orders(CASE("full-body"), FORCES, false); }
Test(orders, of_a_full_vehicle_under_forces) {
    expect_orders(CASE("full-vehicle"), VEHICLES, false);
}
Test(orders, under_a_force_that_changes_in_time) { expect_orders(CASE("hyperion"), FORCES, false); }
Test(orders, of_a_body_with_dissipation) { expect_orders(CASE("relaxed"), DRAG, false); }
Test(orders, of_a_vehicle_with_full_drag_in_a_current) {
    expect_orders(CASE("full-drag"), VEHICLES | DRAG, false);
}

Test(orders, of_a_body_with_rotors) { expect_orders(CASE("written/rotor-body"), FORCES, false); }
Test(orders, of_a_vehicle_with_states_in_a_current_that_varies) {
    expect_orders(CASE("written/steered"), VEHICLES | DRAG, false);
}

Test(orders, every_method_has_a_scheme_under_test_and_reports_its_order) {
    bool seen[METHOD_KINDS] = {0};
    EACH_SCHEME(scheme) {
        const tumble_result *result = run(CASE("free-body"), joined(scheme_settings(scheme->text),
                                                                    LIST("integrator.duration=0")));
        cr_expect_eq(number(result, "", "order"), scheme->order, "%s", scheme->text);
        for (int i = 0; i < METHOD_KINDS; i++) {
            seen[i] |= strcmp(methods[i].name, fact(result, "", "method")) == 0;
        }
    }
    for (int i = 0; i < METHOD_KINDS; i++) {
        cr_expect(seen[i] || i == METHOD_adaptive /* has tests of its own */,
                  "%s is not in tests/support/schemes.c", methods[i].name);
    }
}
