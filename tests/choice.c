/* What `auto` makes of the time to compile, and of a compiler that has no C++. */
#include <stdlib.h>

#include "support/support.h"

SUITE(choice);

/* It has 1,500 observables, which take some seconds to compile. */
static const char *wide_study(void) {
    struct text study = {0};
    text_printf(&study, "model: body\nbody: {inertia: [1, 1, 1]}\n"
                        "initial: {angular_velocity: [2, 0, 0]}\n"
                        "integrator: {method: rk4, step: 0.1, duration: 1}\nobservables:\n");
    for (int i = 0; i < 1500; i++) {
        text_printf(&study, "  o%d: wx*%d.5 + wy\n", i, i);
    }
    spit("wide.yaml", text_string(&study));
    text_free(&study);
    return "wide.yaml";
}

/* A compiler that fails at once, and leaves the file "asked". */
static void use_failing_compiler(void) {
    setenv("TUMBLE_CC", script("failing", ": > asked; exit 1"), 1);
    setenv("CUDA_VISIBLE_DEVICES", "", 1);
}

Test(choice, a_short_run_of_long_formulas_is_not_compiled) {
    use_failing_compiler();
    const tumble_result *result = run(wide_study(), LIST("--backend=auto"));
    cr_expect_neq(access("asked", F_OK), 0);
    cr_expect_str_eq(fact(result, "provenance", "backend"), "reference");
    assert_has(fact(result, "provenance", "chosen_because"), "compiling for the CPU at");
    assert_near(final(result, "o1499"), 2999, 1e-9);
}

/* The member stops at once, which no estimate knows. */
Test(choice, a_long_run_of_them_is) {
    use_failing_compiler();
    run(wide_study(),
        LIST("--backend=auto", "integrator.duration=1e7", "stop=[{variable: t, above: 0.1}]"));
    cr_expect_eq(access("asked", F_OK), 0);
}

Test(choice, a_kernel_in_the_cache_costs_nothing) {
    setenv("TUMBLE_CACHE", "cache", 1);
    run(wide_study(), LIST("--backend=cpu"));
    const tumble_result *result = run(wide_study(), LIST("--backend=auto"));
    cr_expect_str_eq(fact(result, "provenance", "backend"), "cpu");
    cr_expect_str_eq(fact(result, "provenance", "kernel"), "cached");
}

Test(choice, chaos_says_that_it_needs_cpp) {
    const char *const *chaos = LIST(TUMBLE, "run", CASE("free-body"), "--set", "chaos=true");
    const char *const *on_cpu = joined(chaos, LIST("--backend", "cpu"));
    assert_has(assert_exit(run_program(joined(LIST("PATH=/nowhere"), on_cpu)), 2).err,
               "must compile C++ too");
    setenv("TUMBLE_CC", script("only-c", "case \"$*\" in *c++*) exit 1;; esac; exec gcc \"$@\""),
           1);
    assert_has(assert_exit(run_program(on_cpu), 2).err, "need a C++ compiler");
    const char *notice = assert_exit(run_program(chaos), 0).err;
    assert_has(notice, "using the reference back end");
    assert_has(notice, "install g++ or clang");
    use_failing_compiler();
    assert_has(assert_exit(run_program(joined(on_cpu, LIST("--force"))), 1).err,
               "failed to compile");
}
