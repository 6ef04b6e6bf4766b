/* The Lyapunov exponent and MEGNO tell order from chaos, and leave the orbit alone. */
#include "support/support.h"

SUITE(chaos);

/* Neighbours of a regular orbit part linearly: the exponent falls as log(t)/t, and MEGNO nears 2.
 */
static void expect_regular(const char *study, const char *const *how) {
    const tumble_result *result =
        run(study, joined(how, LIST("chaos=true",
                                    "integrator={method: splitting, step: 0.2, duration: 1e4}")));
    cr_expect_lt(fabs(final(result, "lyapunov")), 1.5 * log(1e4) / 1e4);
    assert_near(final(result, "megno"), 2, 0.2);
}

Test(chaos, a_free_body_is_regular) { expect_regular(CASE("free-body"), LIST("output=null")); }

/* Clebsch's condition is Σ I₁ (1/m₂ - 1/m₃) = 0, summed cyclically. */
Test(chaos, a_clebsch_vehicle_is_regular) {
    expect_regular(
        "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1/3, 1, 0, 0, 0]}\n"
        "initial: {momentum: [1, 0.5, 1.5], angular_momentum: [1, 2, -1]}\n",
        LIST("output=null"));
}

Test(chaos, the_section_has_a_sea_and_islands_on_every_back_end_with_its_orbits_unchanged) {
    need_time();
    const char *const *how = LIST("ensemble.members=32", "section=null", "integrator.step=0.1");
    const tumble_result *plain = run(EXAMPLE("section"), how);
    how = joined(how, LIST("chaos=true"));
    const tumble_result *result = run(EXAMPLE("section"), how);
    int sea = 0;
    int islands = 0;
    for (int i = 0; i < 32; i++) {
        sea += column(result, "final", "lyapunov")[i] > 0.02 &&
               column(result, "final", "megno")[i] > 10;
        islands += column(result, "final", "megno")[i] < 2.5;
        assert_near(column(result, "final", "lx")[i], column(plain, "final", "lx")[i], 0);
    }
    cr_expect(sea > 0 && islands > 0, "%d, %d", sea, islands);
    cr_expect(same_rows(result, 0, run(EXAMPLE("section"), joined(how, LIST("--backend=cpu"))), 0,
                        "final", 32));
    use_standin();
    cr_expect(same_rows(result, 0, run(EXAMPLE("section"), joined(how, LIST("--backend=cuda"))), 0,
                        "final", 32));
}

Test(chaos, a_member_that_never_moved_has_no_indicators) {
    const tumble_result *result =
        run(CASE("free-body"), LIST("chaos=true", "ensemble.members=3", "integrator.duration=1",
                                    "initial={angular_momentum: [1, 1, 0], on_energy: {solve_for: "
                                    "lz, value: 'member == 0 ? 0 : member == 1 ? 1e12 : 3'}}"));
    const double *status = column(result, "final", "status");
    cr_assert(status[0] == STATUS_INFEASIBLE && status[1] == STATUS_NOT_CONVERGED);
    for (int i = 0; i < 3; i++) {
        cr_expect_eq(isnan(column(result, "final", "megno")[i]) != 0, i < 2);
        cr_expect_eq(isnan(column(result, "final", "lyapunov")[i]) != 0, i < 2);
    }
}
