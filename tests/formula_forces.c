/* Forces and Hamiltonians that a study writes as formulas. tests/orders.c and tests/geometry.c have
 * them under every method. */
#include "study/graph.h"
#include "support/support.h"

SUITE(formula_forces);

static const char *const HULL = "model: vehicle\nbody: {mass: 2, inertia: [1, 2, 2.5]}\n"
                                "initial: {position: [0.6, 0.35, 0], velocity: [0.3, 0.1, 0], "
                                "angular_velocity: [0.2, 0.5, 0.1]}\n"
                                "integrator: {method: splitting, step: 0.01, duration: 1}\n";

static const char *potential(const char *energy) {
    return format("forces=[{type: potential, energy: '%s'}]", energy);
}

/* From rest, a kick of one unit of time is all the momentum. */
static const tumble_result *kicked_at(const char *energy, double x, double y) {
    return run(HULL,
               LIST(potential(energy), format("initial={position: [%.17g, %.17g, 0]}", x, y),
                    "body.mass=1e30", "integrator={method: euler-backward, step: 1, duration: 1}"));
}

static void expect_slopes(const char *energy) {
    const double d = 1e-5;
    const tumble_result *kicked = kicked_at(energy, 0.6, 0.35);
    for (int axis = 0; axis < 2; axis++) {
        const double dx = axis == 0 ? d : 0;
        const double slope = (final(kicked_at(energy, 0.6 + dx, 0.35 + d - dx), "energy") -
                              final(kicked_at(energy, 0.6 - dx, 0.35 - d + dx), "energy")) /
                             (2 * d);
        const double force = final(kicked, axis ? "py" : "px");
        cr_expect_leq(fabs(force + slope), 1e-7 * (1 + fabs(slope)), "%s: %g against %g", energy,
                      force, -slope);
    }
}

Test(formula_forces, the_force_of_a_potential_is_minus_the_slope_of_every_function) {
    for (const struct operation_kind *kind = operation_kinds; kind < operation_kinds + OPERATIONS;
         kind++) {
        if (*kind->summary) {
            const char *argument = strcmp(kind->name, "acosh") == 0 ? "1 + x" : "x";
            expect_slopes(
                format(kind->operands == 1 ? "y*%s(%s)" : "%s(%s, y)", kind->name, argument));
        }
    }
}

Test(formula_forces, and_of_every_operator) {
    for (const char *const *energy =
             LIST("x/y - -y*x^2", "x^3 + y^-2 + x^1.5*y^-0.5 + y^8", "x^2.7 + 2^y",
                  "x > y ? x*y : x", "x < y ? x : y^2 + (x > 0)", "(x*y)^2/(x*y)");
         *energy; energy++) {
        expect_slopes(*energy);
    }
}

Test(formula_forces, a_slope_is_finite_where_the_potential_is_smooth) {
    for (const char *const *energy =
             LIST("x > 1 ? (x - 1)*sqrt(x - 1) : 0", "max(0, x - 1)^1.5", "max(x, 0)^2.7",
                  "hypot(x, y)^2", "sqrt(x^2 + y^2)^3", "x > 0 ? x^2*log(x) : 0");
         *energy; energy++) {
        const tumble_result *result = kicked_at(*energy, 0, 0);
        cr_expect(final(result, "status") == STATUS_OK && final(result, "px") == 0, "%s", *energy);
    }
}

Test(formula_forces, what_a_formula_reads_decides_the_invariants) {
    static const struct {
        const char *force;
        bool energy, axial;
    } cases[] = {{"potential, energy: z + r_3_1^2", true, true},
                 {"potential, energy: x*y", true, false},
                 {"potential, energy: z + sin(yaw)", true, false},
                 {"potential, energy: z*t", false, true},
                 {"formula, frame: world, at: [0.1, 0, 0], force: [0, x, 0]", false, true},
                 {"formula, force: [0, x, 0]", false, false},
                 {"rotor, momentum: [1, 0, 2]", true, false}};
    for (int i = 0; i < COUNT(cases); i++) {
        const tumble_result *result =
            run(HULL, LIST(format("forces=[{type: %s}]", cases[i].force)));
        const tumble_facts *facts = tumble_result_facts(result);
        cr_expect_eq(tumble_facts_find(facts, "drift", "energy") != NULL, cases[i].energy, "%s",
                     cases[i].force);
        cr_expect_eq(tumble_facts_find(facts, "drift", "axial_angular_momentum") != NULL,
                     cases[i].axial, "%s", cases[i].force);
        for (size_t k = 0; k < tumble_facts_count(facts); k++) {
            if (strcmp(tumble_facts_group(facts, k), "drift") == 0) {
                cr_expect_lt(number(result, "drift", tumble_facts_key(facts, k)), 1e-9, "%s: %s",
                             cases[i].force, tumble_facts_key(facts, k));
            }
        }
    }
}

Test(formula_forces, and_the_methods) {
    cr_expect_eq(
        number(run(HULL, LIST("forces=[{type: formula, force: [-x*t, 0, roll]}]")), "", "order"),
        4);
    assert_has(
        refusal(HULL, LIST("forces=[{type: formula, force: [-drag, 0, 0]}]", "define.drag=2*vx")),
        "splitting cannot take dissipative forces");
    const char *lag = "states.s={rate: x - s}";
    cr_expect_eq(number(run(HULL, LIST(lag)), "", "order"), 2);
    assert_has(
        refusal(HULL, LIST(lag, "integrator.order=4")),
        "continuous states above order 2; set order: 2; these methods can run this study: verlet");
}

/* The energy E of a free body under the torque k (E₁ - E) w/(w·w) relaxes as exp(-k t). */
Test(formula_forces, a_force_may_read_the_energy) {
    const tumble_result *result =
        run(HULL, LIST("define.gain=(3 - energy)/(wx^2 + wy^2 + wz^2)",
                       "integrator={tolerance: 1e-12, duration: 1}",
                       "forces=[{type: formula, torque: [gain*wx, gain*wy, gain*wz]}, {type: "
                       "potential, energy: x^2}]"));
    const double first = 0.1 + 0.5 * (0.04 + 0.5 + 0.025) + 0.36;
    assert_near(final(result, "energy"), 3 + (first - 3) * exp(-1), 1e-10);
}

/* Archimedes: the cap of height h that is under water displaces the ball's own mass. */
Test(formula_forces, a_ball_comes_to_float) {
    const tumble_result *result =
        run("model: vehicle\nbody: {mass: 30, inertia: [0.5, 0.5, 0.5]}\ndefine: {h: 'min(max(0.2 "
            "- z, 0), 0.4)'}\n"
            "forces: [{type: gravity, acceleration: [0, 0, -9.81]}, {type: damping, linear: [90, "
            "90, 90, 1, 1, 1]},\n"
            "  {type: buoyancy, displaced_mass: 1028*pi*h^2*(0.6 - h)/3}]\n"
            "initial: {position: [0, 0, -2]}\nintegrator: {duration: 40}\n",
            NULL);
    const double h = 0.2 - final(result, "z");
    assert_near(1028 * M_PI * h * h * (0.6 - h) / 3, 30, 1e-6);
}

Test(formula_forces, a_current_that_does_not_vary_is_the_uniform_one) {
    const tumble_result *uniform = run(CASE("full-drag"), NULL);
    const tumble_result *written =
        run(CASE("full-drag"), LIST("forces.5.velocity=[0.3 + 0*z, -0.2, 0.1 + 0*t]"));
    for (const char *const *name = LIST("x", "y", "z", "vx", "wy"); *name; name++) {
        assert_near(final(written, *name), final(uniform, *name), 1e-13);
    }
}

/* With no drag and no added mass, the water has no hold on it. */
Test(formula_forces, a_body_that_the_water_cannot_grip_goes_straight_on) {
    const tumble_result *result =
        run(HULL, LIST("forces=[{type: current, velocity: [sin(t), x - 0.6, 0]}]",
                       "integrator={tolerance: 1e-12, duration: 3}"));
    assert_near(final(result, "x"), 0.6 + 3 * 0.3, 1e-10);
    assert_near(final(result, "y"), 0.35 + 3 * 0.1, 1e-10);
}

Test(formula_forces, an_input_named_like_a_column_keeps_its_meaning_in_the_released_keys) {
    const char *const *forces =
        LIST("inputs.z=0.25",
             "forces=[{type: gravity, acceleration: [0, 0, 1]}, {type: buoyancy, displaced_mass: "
             "z, at: [0, 0, z]}, {type: current, velocity: [z, 0, 0]}]");
    cr_expect_str_eq(
        digest(run(HULL, forces)),
        digest(run(HULL, joined(forces, LIST("forces.1.displaced_mass=0.25", "forces.1.at.2=0.25",
                                             "forces.2.velocity.0=0.25")))));
    assert_has(refusal(HULL, LIST("inputs.z=1", potential("z^2"))), "both an input and a column");
}

Test(formula_forces, the_start_on_an_energy_counts_a_potential) {
    const char *const *how =
        LIST(potential("k*x^2"), "states.k={initial: 3, rate: 0}",
             "initial.on_energy={value: 5, solve_for: px}", "integrator.duration=0");
    assert_near(final(run(HULL, how), "energy"), 5, 1e-14);
}

Test(formula_forces, a_hamiltonian_as_a_formula) {
    for (const char *const *method = LIST("rk4", "collective", "polar"); *method; method++) {
        const tumble_result *result = run(
            "model: body\nbody: {inertia: [1, 1, 1], hamiltonian: 'sqrt(1 + lx^2 + ly^2) + "
            "lz^3/3'}\n"
            "initial: {angular_momentum: [0.75, 0, 2]}\nintegrator: {step: 0.002, duration: 1}\n",
            LIST(format("integrator.method=%s", *method)));
        const double rate =
            4 - 2 / 1.25; /* at which l turns back about z: ∂H/∂lz - lz/√(1 + lx² + ly²) */
        assert_near(final(result, "lx"), 0.75 * cos(rate), 1e-9);
        assert_near(final(result, "ly"), -0.75 * sin(rate), 1e-9);
        assert_near(final(result, "energy"), 1.25 + 8.0 / 3, 1e-9);
    }
}

Test(formula_forces, nasas_jeod_run) {
    cr_assert_leq(case_error(CASE("written/jeod"), run(CASE("written/jeod"), NULL), NULL), 1e-11);
}

Test(formula_forces, a_custom_force_reads_states_through_its_parameters) {
    spit("own.c", "TUMBLE_FORCE(s, p) { return wrench_of(vec(p.gain * p.push, K(0), K(0)), "
                  "zero_vector()); }");
    const tumble_result *result =
        run(HULL, LIST("initial={}", "integrator.method=rk4", "states.s={rate: 1}",
                       "forces=[{type: custom, source: own.c, parameters: {gain: 1, push: 2}}, "
                       "{type: custom, source: own.c, parameters: {push: s^2, gain: 3}}]"));
    assert_near(final(result, "px"), 2 + 1, 1e-13);
}

Test(formula_forces, definitions_may_stand_in_any_order_and_anywhere) {
    const tumble_result *result =
        run(HULL, LIST("define={b: 2*c, c: speed, m: 4}",
                       "observables={speed: 'hypot(vx, vy, vz)', d: b}", "body.mass=m",
                       "stop=[{variable: b, above: 9}]", "output={every: 1, variables: [c]}"));
    assert_near(final(result, "d"), 2 * hypot(0.3, 0.1), 1e-13);
    assert_near(final(result, "c"), hypot(0.3, 0.1), 1e-13);
    assert_near(final(result, "energy"), 0.2 + 0.2825, 1e-9);
}

Test(formula_forces, bad_formulas_are_refused_with_their_line_and_cause) {
    static const char *const cases[][2] = {
        {"define:\n  a: b\n  b: 1 + c\n  c: a\n",
         ":6: define.a: is a circular definition: a -> b -> c -> a"},
        {"define: {a: a}\n", "a -> a"},
        {"define: {a: o}\nobservables: {o: a}\n", "a -> o -> a"},
        {"define: {x: 1}\n", "define.x: a column has this name already"},
        {"define: {a: 1}\nobservables: {a: 2}\n", "`define` has this name already"},
        {"observables: {a: b, b: 2}\n", "only the observables before it"},
        {"define: {lift: 1}\nobservables: {a: lfit}\n", "did you mean 'lift'?"},
        {"define: {s: vx^2}\nforces:\n  - {type: potential, energy: x + s}\n",
         ":7: forces.0.energy: a potential is a formula of pose and time, and cannot read a "
         "velocity, a momentum or the energy, as this reads vx"},
        {"forces: [{type: formula}]\n", "needs a `force` or a `torque`"},
        {"forces: [{type: formula, force: [megno, 0, 0]}]\nchaos: true\n", "uses megno"},
        {"forces: [{type: load, force: [vx, 0, 0]}]\n", "'vx' changes with the motion"},
        {"define: {a: t}\nforces: [{type: rotor, momentum: [a, 0, 0]}]\n",
         "'a' changes with the motion"},
        {"forces: [{type: current, velocity: [r_1_2, 0, 0]}]\n", "and this reads r_1_2"},
        {"noise: {n: {every: 1, std: 1}}\nforces: [{type: current, velocity: [n, 0, 0]}]\n",
         "a current cannot jump"}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_has(refusal(format("%s%s", HULL, cases[i][0]), NULL), cases[i][1]);
    }
    assert_has(refusal(CASE("quartic"), LIST("body.hamiltonian=lx^2 + qw")),
               "a formula of lx, ly, lz");
    assert_has(tumble_study_warning(study_of(HULL, LIST("define.a=1")), 0),
               "nothing uses this formula");
}

Test(formula_forces, a_long_chain_of_definitions_is_read_or_refused) {
    struct text forwards = {0};
    struct text backwards = {0};
    for (int i = 1; i < 3000; i++) {
        text_printf(&forwards, "  d%d: d%d + 1\n", i, i - 1);
        text_printf(&backwards, "  d%d: d%d + 1\n", 3000 - i, 2999 - i);
    }
    const char *start = format("%sobservables: {o: d2999}\ndefine:\n  d0: t\n", HULL);
    assert_near(final(run(format("%s%s", start, forwards.data), NULL), "o"), 3000, 0);
    assert_has(refusal(format("%s%s", start, backwards.data), NULL), "put each before its uses");
    text_free(&forwards);
    text_free(&backwards);
}

/* The water moves as 1 - cos t. A ball of half its density, with half the displaced mass added,
 * moves (1 + 1/2)/(1/2 + 1/2) times as far. */
Test(formula_forces, water_that_accelerates_pushes_what_displaces_it) {
    for (int mass = 50; mass <= 100; mass += 50) {
        const tumble_result *result =
            run("model: vehicle\nbody: {inertia: [3, 3, 3], added_mass: [50, 50, 50, 0, 0, 0]}\n"
                "forces:\n  - {type: gravity, acceleration: [0, 0, 9.81]}\n"
                "  - {type: buoyancy, displaced_mass: 100}\n  - {type: current, velocity: [sin(t), "
                "0, 0]}\n"
                "initial: {}\nintegrator: {duration: pi}\n",
                LIST(format("body.mass=%d", mass)));
        assert_near(final(result, "x"), mass == 50 ? 3 : 2, 1e-7);
    }
}
