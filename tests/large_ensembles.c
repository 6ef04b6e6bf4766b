/* Statistics of more members than are listed: the pilot's bins, and the exact final quantiles. */
#include <stdlib.h>

#include "compile/cpu.h"
#include "support/support.h"

SUITE(large_ensembles);

/* The observable k is an input, at every time. */
#define STILL                                                                     \
    "model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nobservables: {k: a}\n" \
    "integrator: {method: rk4, step: 1, duration: 2}\n"                           \
    "output: {every: 1, trajectories: 0, variables: [k]}\n"

static const char *const names[] = {"q01", "q05", "q25", "q50", "q75", "q95", "q99"};
static const int percents[] = {1, 5, 25, 50, 75, 95, 99};

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Against the sorted final values of the members that reach the end. Row 1 is the time 1. */
static void expect_quantiles(const char *inputs, int members, const char *const *how) {
    const tumble_result *result =
        run(STILL,
            joined(LIST(format("inputs=%s", inputs), format("ensemble.members=%d", members)), how));
    const double *k = column(result, "final", "k");
    const double *status = column(result, "final", "status");
    double *sorted = keep(calloc((size_t)members, sizeof *sorted), free);
    int count = 0;
    for (int i = 0; i < members; i++) {
        sorted[count] = k[i];
        count += status[i] == STATUS_OK;
    }
    qsort(sorted, (size_t)count, sizeof *sorted, by_size);
    const double *bounds = column(result, "statistics", "quantile_error");
    cr_assert(rows(result, "statistics") == 3 && bounds[2] == 0, "%s", inputs);
    for (int q = 0; q < COUNT(percents); q++) {
        const int place = percents[q] * (count - 1);
        const double *below = sorted + place / 100;
        const double exact = below[0] + place % 100 / 100.0 * (below[1] - below[0]);
        const double *found = column(result, "statistics", names[q]);
        const double rounding = 5e-16 * (fabs(below[0]) + fabs(below[1]));
        assert_near_at(found[2], exact, rounding, inputs, __LINE__);
        assert_near_at(found[1], exact, bounds[1] + rounding, inputs, __LINE__);
        cr_expect(found[1] >= sorted[(place - count / 2) / 100] &&
                      found[1] <= sorted[(place + count / 2) / 100 + 1],
                  "%s of %s", names[q], inputs);
    }
    cr_expect_null(tumble_facts_find(tumble_result_facts(result), "advice", "quantiles"));
}

Test(large_ensembles, quantiles_are_exact_at_the_end_and_within_half_a_percent_in_rank_before) {
    const char *const *shapes =
        LIST("{a: {normal: {mean: 1e9, std: 1e-3}}}", "{a: {lognormal: {mu: 0, sigma: 8}}}",
             "{u: {uniform: {low: 0, high: 1}}, a: 'u < 0.3 ? 1e-6*u : 1e6 + u'}",
             "{u: {uniform: {low: -3, high: 3}}, a: round(u)}",
             "{u: {uniform: {low: -1.57, high: 1.57}}, a: tan(u)}", "{a: member^3}",
             "{a: {grid: {from: -1, to: 1, count: 20000}}}");
    for (; *shapes; shapes++) {
        expect_quantiles(*shapes, 20000, NULL);
    }
}

Test(large_ensembles, so_they_are_where_few_members_are_left) {
    expect_quantiles("{a: {normal: {mean: 0, std: 1}}}", 20000,
                     LIST("stop=[{variable: k, below: 2.3}]"));
}

/* Too many to hold at once, with one value that half of them share. */
Test(large_ensembles, and_where_the_final_values_take_several_passes) {
    expect_quantiles("{u: {normal: {mean: 0, std: 1}}, a: 'max(u, 0)^9'}", 300000, NULL);
}

/* Members fall at their own speeds, and most stop on the way. */
static const char falling[] =
    "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2]}\nensemble: {members: 6000}\n"
    "inputs: {a: {normal: {mean: 1, std: 0.5}}}\n"
    "initial: {momentum: [0, 0, a], angular_momentum: [a, 2, 1]}\n"
    "integrator: {method: rk4, step: 0.05, duration: 2}\nstop: [{variable: z, above: 1.5}]\n"
    "output: {every: 0.5, trajectories: 3, variables: [z, wx, energy]}\n";

#define RUN TUMBLE, "run", "s.yaml"

/* The first members are the pilot, unless a formula reads `member`. */
static void expect_same_however_cut(const char *mass) {
    const char *const *how = LIST(mass);
    spit("s.yaml", falling);
    const tumble_result *wanted = run("s.yaml", joined(how, LIST("--threads=1")));
    cr_assert_gt(column(wanted, "statistics", "quantile_error")[3], 0);
    assert_same_result(wanted, run("s.yaml", joined(how, LIST("--threads=3", "--batch=333"))));

    const char *const *words = LIST(RUN, "--backend", "reference", "--set", mass, "--force");
    for (const char *const *range = LIST("0:100", "100:5000", "5000:6000"); *range; range++) {
        assert_exit(run_program(joined(words, LIST("--members", *range, "-o", *range))), 0);
    }
    assert_exit(tumble("merge", "5000:6000", "0:100", "100:5000", "-o", "merged.h5"), 0);
    assert_same_result(wanted, open_result("merged.h5"));
    assert_exit(run_program(joined(LIST(MPIRUN("2")), joined(words, LIST("-o", "ranks.h5")))), 0);
    assert_same_result(wanted, open_result("ranks.h5"));
}

Test(large_ensembles, equal_figures_over_threads_parts_and_ranks) {
    expect_same_however_cut("body.mass=1");
}

Test(large_ensembles, and_with_a_pilot_of_its_own) {
    expect_same_however_cut("body.mass=1 + member/6000");
}

static bool until_an_eighth_more(void *last, double done, double total) {
    const bool go_on = done < *(double *)last + total / 8;
    *(double *)last = go_on ? *(double *)last : done;
    return go_on;
}

/* Before the bins, and after. */
static void expect_same_when_resumed(const char *const *how) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    double last = 0;
    int interruptions = 0;
    assert_ok(try_study(falling,
                        joined(how, LIST("--resume=true", "--checkpoint=0.01", "--batch=500")),
                        &study, &options));
    tumble_options_on_progress(options, until_an_eighth_more, &last);
    while (tumble_run(study, options, "r.h5") == TUMBLE_INTERRUPTED) {
        interruptions++;
    }
    cr_expect_geq(interruptions, 2);
    assert_same_result(run(falling, LIST(how[0], how[1])), open_result("r.h5"));
    cr_assert_eq(unlink("r.h5"), 0);
}

Test(large_ensembles, equal_figures_after_interruptions) {
    expect_same_when_resumed(LIST("integrator.step=0.005", "body.mass=1"));
    expect_same_when_resumed(LIST("integrator.step=0.005", "body.mass=1 + member/6000"));
}

Test(large_ensembles, equal_figures_on_every_instruction_set) {
    const tumble_result *wanted = run(falling, NULL);
    assert_same_result(wanted, run(falling, LIST("--backend=cpu")));
    assert_same_result(wanted, run(falling, LIST("--backend=cpu", "--isa=portable")));
    if (isa_runs_here(ISA_AVX2)) {
        assert_same_result(wanted, run(falling, LIST("--backend=cpu", "--isa=avx2")));
    }
}

Test(large_ensembles, equal_figures_on_two_devices_that_are_interrupted) {
    need_time();
    use_standin();
    setenv("STANDIN_DEVICES", "2", 1);
    setenv("STANDIN_SHUFFLE", "5", 1);
    expect_same_when_resumed(LIST("integrator.step=0.05", "body.mass=1", "--backend=cuda"));
}

static double counted(const char *name, const char *const *how) {
    assert_exit(run_program(joined(
                    LIST("STANDIN_REPORT=.report", RUN, "--force", "--backend", "cuda"), how)),
                0);
    return strtod(strstr(slurp(".report"), format("%s ", name)) + strlen(name), NULL);
}

/* A member has 2 inputs and 26 numbers in its final row, and the covariance takes those again. */
Test(large_ensembles, only_stored_rows_cross_the_bus) {
    use_standin();
    spit("s.yaml", falling);
    const double few = counted("bytes", LIST("--set", "stop=null", "--set", "output.every=0.1",
                                             "--set", "ensemble.members=4500"));
    const double more = counted("bytes", LIST("--set", "stop=null", "--set", "output.every=0.1",
                                              "--set", "ensemble.members=5500"));
    cr_expect(more - few > 1000 * 8 * 26 && more - few < 1000 * 8 * 2 * 28, "%g", more - few);
}
