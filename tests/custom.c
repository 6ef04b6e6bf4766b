/* Users' own forces and Hamiltonians. */
#include "support/support.h"

SUITE(custom);

#define BODY                                                                               \
    "model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {angular_momentum: [1, 0.5, -1]}\n" \
    "integrator: {method: verlet, step: 0.01, duration: 1}\n"
#define OWN "forces=[{type: custom, source: own.c}]"

Test(custom, a_built_in_force_written_again_gives_its_trajectory) {
    const tumble_result *own = run(CASE("custom/dipole"), NULL);
    const tumble_result *built_in =
        run(EXAMPLE("dipole"),
            LIST("output=null", "integrator={method: splitting, step: 0.01, duration: 2}"));
    for (const char *const *name = LIST("qw", "qx", "qy", "qz", "lx", "ly", "lz", "energy"); *name;
         name++) {
        assert_near(final(own, *name), final(built_in, *name), 1e-12);
    }
    assert_near(number(own, "drift", "energy"), number(built_in, "drift", "energy"), 1e-12);
    assert_has(assert_exit(tumble("check", CASE("custom/dipole")), 0).out, "forces.2");
}

Test(custom, long_steps_that_could_pass_over_a_pulse_in_it_get_a_warning) {
    spit("s.yaml", BODY);
    spit("own.c", "TUMBLE_FORCE(s, p) { return wrench_of(s.v, vec(exp(-1e6 * s.t * s.t), 0 * s.t, "
                  "0 * s.t)); }");
    assert_has(fact(run("s.yaml", LIST(OWN, "integrator={duration: 1}")), "advice", "custom"),
               "max_step");
    const tumble_result *bounded =
        run("s.yaml", LIST(OWN, "integrator={duration: 1, max_step: 0.05}"));
    cr_expect_null(tumble_facts_find(tumble_result_facts(bounded), "advice", "custom"));
}

Test(custom, fins_hold_the_depth) {
    const tumble_result *result = run(EXAMPLE("fins/fins"), NULL);
    for (int i = 1; i < 8; i++) {
        assert_near(column(result, "final", "z")[i], 10, 0.3);
    }
}

Test(custom, the_same_bits_on_every_back_end_in_both_precisions) {
    need_time();
    spit("s.yaml", BODY);
    spit("own.c", "TUMBLE_FORCE(s, p) { return wrench_of(s.v, vec(0.1 * sin(s.t) - tanh(s.w.x), "
                  "atan2(s.w.y, 1.3) * exp(-s.w.z), fmin(pow(fabs(s.w.x) + 1e-1, 1.7), .2))); }");
    use_standin();
    for (const char *const *how =
             LIST("integrator.precision=double", "integrator.precision=single");
         *how; how++) {
        const tumble_result *reference = run("s.yaml", LIST(OWN, *how));
        cr_assert_eq(number(reference, "counts", "ok"), 1);
        cr_expect_str_eq(digest(reference),
                         digest(run("s.yaml", LIST(OWN, *how, "--backend=cpu"))));
        cr_expect_str_eq(digest(reference),
                         digest(run("s.yaml", LIST(OWN, *how, "--backend=cuda"))));
    }
}

Test(custom, errors_point_at_the_users_line_and_write_nothing) {
    spit("s.yaml", BODY);
    spit("own.c",
         "#include <tumble/force.h>\n/* two\nlines */\nTUMBLE_FORCE(s, p) {\n return oops;\n}\n");
    assert_has(assert_exit(tumble("run", "s.yaml", "--set", OWN), 2).err, "own.c:5");
    assert_has(assert_exit(run_program(LIST("TUMBLE_CC=none-such", TUMBLE, "run", "s.yaml", "--set",
                                            OWN, "--backend", "reference")),
                           2)
                   .err,
               "compiler");
    cr_expect_eq(files_here(), 2);
}

Test(custom, check_and_run_find_a_force_that_is_not_the_potentials) {
    spit("s.yaml", BODY);
    spit("own.c",
         "#define UP to_body(s, vec(K(0), K(0), K(1)))\nTUMBLE_POTENTIAL(s, p) { return UP.x; }\n"
         "TUMBLE_FORCE(s, p) { return wrench_at(vec(K(1), K(0), K(0)), scale(K(-1.001), UP)); }");
    assert_has(assert_exit(tumble("check", "s.yaml", "--set", OWN), 2).err, "differ by 0.001");
    assert_has(assert_exit(tumble("run", "s.yaml", "--set", OWN, "--mismatch", "refuse"), 2).err,
               "differ by 0.001");
    cr_expect_eq(files_here(), 2);
    assert_has(assert_exit(tumble("run", "s.yaml", "--set", OWN), 0).err, "differ by 0.001");
    assert_has(fact(open_result("s.h5"), "advice", "mismatch"), "differ by 0.001");
}

Test(custom, a_hamiltonian_written_again_gives_the_quartic_ones_trajectory) {
    spit("s.yaml", BODY);
    spit("own.c", "TUMBLE_HAMILTONIAN(l, p) { return l.x*l.x/2 + l.y*l.y/4 + l.z*l.z/6 + "
                  "p.k*l.x*l.x*l.x*l.x/4; }\n"
                  "TUMBLE_GRADIENT(l, p) { return vec(l.x + p.k*l.x*l.x*l.x, l.y/2, l.z/3); }");
    const char *source = "body.hamiltonian={source: own.c, parameters: {k: 0.7}}";
    const char *method = "integrator.method=discrete-gradient";
    const tumble_result *own = run("s.yaml", LIST(method, source));
    const tumble_result *quartic =
        run("s.yaml", LIST(method, "body.hamiltonian.quartic=[0.7, 0, 0]"));
    assert_near(final(own, "ly"), final(quartic, "ly"), 1e-12);
    assert_near(final(own, "energy"), final(quartic, "energy"), 1e-12);
    assert_has(assert_exit(tumble("check", "s.yaml", "--set", source, "--set", method), 0).out,
               "body.hamiltonian");
}
