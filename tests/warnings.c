/* A study that runs, though it is likely not what its author meant, says so wherever it is seen. */
#include "support/support.h"

SUITE(warnings);

static const char VEHICLE[] =
    "model: vehicle\ninputs: {k: {normal: {mean: 1, std: 0.1}}}\nensemble: {members: 4}\n"
    "body: {mass: 20*k, inertia: [4, 4, 4]}\ninitial: {velocity: [1, 0, 0]}\n"
    "integrator: {method: verlet, step: 0.1, duration: 1}\n";

#define RUN "run", "s.yaml", "--force", "--backend", "reference", "--set"

static void expect_told(const char *setting, const char *words) {
    spit("s.yaml", VEHICLE);
    struct ran ran = assert_exit(tumble("check", "s.yaml", "--set", setting), 0);
    assert_has(format("%s%s", ran.out, ran.err), words);
    ran = assert_exit(tumble(RUN, setting), 0);
    assert_has(format("%s%s", ran.out, ran.err), words);
    assert_exit(tumble(RUN, setting, "--members", "0:1", "-o", "a.h5"), 0);
    assert_exit(tumble(RUN, setting, "--members", "1:4", "-o", "b.h5"), 0);
    assert_exit(tumble("merge", "a.h5", "b.h5", "-o", "merged.h5", "--force"), 0);
    for (const char *const *result = LIST("s.h5", "merged.h5"); *result; result++) {
        assert_exit(tumble("report", *result, "-o", "r.html"), 0);
        assert_has(slurp("r.html"), words);
    }
}

Test(warnings, added_mass_with_the_signs_of_derivatives) {
    expect_told("body.added_mass=[-5, -7, -8, 0, -0.1, -0.2]", "sign convention of Gazebo");
    expect_told("body.added_mass=[-5*k, -7*k, -8*k, 0, 0, 0]", "sign convention of Gazebo");
    assert_has(refusal(VEHICLE, LIST("body.mass=1", "body.added_mass=[-5, -7, -8, 0, 0, 0]")),
               "sign convention of Gazebo");
    const struct ran right = assert_exit(tumble(RUN, "body.added_mass=[5*k, 7, 8, 0, 0, 0]"), 0);
    cr_expect(!strstr(right.out, "sign") && !*right.err);
}

Test(warnings, the_plain_sobol_sequence_with_a_normal_input) {
    expect_told("ensemble={members: 4, sampler: sobol, scramble: false}",
                "6.3 standard deviations");
    cr_expect_null(
        tumble_study_warning(study_of(VEHICLE, LIST("ensemble={sampler: sobol, scramble: false}",
                                                    "inputs.k={uniform: {low: 1, high: 2}}")),
                             0));
}
