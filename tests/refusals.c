/* Bad input is refused, with its place and its cause. */
#include <stdlib.h>

#include "support/support.h"

SUITE(refusals);

Test(refusals, each_bad_value_names_its_key_and_cause) {
    static const char *const cases[][2] = {
        {"body.inertia=[1, -2, 3]", "body.inertia: a moment of inertia cannot be negative"},
        {"body.inertia=[1, 0, 3]", "body.inertia: the mass matrix is not positive definite"},
        {"body.inertia=[[1, 2, 0], [2, 1, 0], [0, 0, 1]]",
         "body.inertia: has a negative principal moment"},
        {"body.inertia=[[2, 1, 0], [0, 2, 0], [0, 0, 2]]", "body.inertia: must be symmetric"},
        {"body.inertia=[1, 2]", "body.inertia: must have 3 numbers, not 2"},
        {"body.inertai=[1, 2, 3]", "body.inertai: unknown key; did you mean 'inertia'?"},
        {"body.center_of_mass=[1, 0, 0]", "needs body.mass"},
        {"body.added_mass=[1, 1, 1, 1, 1, 1]", "body.added_mass: belongs to `model: vehicle`"},
        {"body.mass=-1", "body.mass: cannot be negative"},
        {"model=vehicle", "body: the key 'mass' is missing"},
        {"integrator.step=0", "integrator.step: must be above zero"},
        {"integrator.step=-1", "make the duration negative"},
        {"integrator.step=1e-300", "integrator.step: the duration is over the limit"},
        {"integrator.step=0,05", "decimal comma"},
        {"integrator.method=verlat", "did you mean 'verlet'?"},
        {"integrator.order=4", "integrator.order: verlet has no order 4"},
        {"integrator.tableau=gauss2",
         "verlet takes no tableau; these methods do: hp-vprk, vprk, polar, rkmk, collective"},
        {"integrator={method: vprk, retraction: skew, step: 1, duration: 1}",
         "vprk cannot take skew"},
        {"integrator={method: vprk, order: 6, step: 1, duration: 1}",
         "has the order of its tableau"},
        {"integrator={method: vprk, tableau: {a: [[0, 0], [1/2, 0]], b: [0, 1]}, step: 1, "
         "duration: 1}",
         "weight 1 of b is zero"},
        {"integrator={method: rkmk, tableau: {a: [[0.5]], b: [0.9]}, step: 1, duration: 1}",
         "the weights sum to 0.9"},
        {"integrator={method: rkmk, tableau: {a: [[0.5]], b: [0.5, 0.5]}, step: 1, duration: 1}",
         "tableau.a: must be square"},
        {"integrator={method: rkmk, tableau: {a: [[0.5]], b: [1], c: [1]}, step: 1, duration: 1}",
         "sums of the rows"},
        {"integrator={method: collective, tableau: lobatto3, step: 1, duration: 1}",
         "needs a symplectic tableau"},
        {"body.hamiltonian={quartic: [1, 1, 1]}",
         "verlet cannot take body.hamiltonian; these methods can run this study: polar, rk4, "
         "lie-poisson, collective, midpoint, discrete-gradient"},
        {"forces=[{type: damping, linear: [1, -1, 1]}]",
         "forces.0.linear: a diagonal entry is negative"},
        {"forces=[{type: damping, quadratic: [1, -1, 1]}]", "sign conventions"},
        {"forces=[{type: gravity_gradient, mean_motion: 1, eccentricity: 1}]", "below 1"},
        {"forces=[{type: current, velocity: [1, 0, 0]}]", "a body only turns"},
        {"integrator.duration=.nan", "integrator.duration: expected a finite number"},
        {"integrator.duration=1/0", "integrator.duration: must be a finite number"},
        {"integrator=null", "the key 'integrator' is missing"},
        {"initial.quaternion_wxyz=[0, 0, 0, 0]", "initial.quaternion_wxyz: is far from a rotation"},
        {"initial.rotation_matrix=[[1, 0, 0], [0, 1, 0], [0, 0, -1]]", "reflection"},
        {"initial.rotation_matrix=[[1, 0.2, 0], [0, 1, 0], [0, 0, 1]]", "far from a rotation"},
        {"initial.angular_velocity=[1, 2, 3]", "cannot stand together with 'angular_velocity'"},
        {"initial.velocity=[1, 2, 3]", "initial.velocity: a body only turns"},
        {"initial.on_energy={value: 1, solve_for: px}",
         "initial.on_energy.solve_for: unknown name"},
        {"initial.angular_momentum.7=1", "must be an index from 0 to 3"},
        {"forces=[{type: gravty}]",
         "forces.0.type: unknown name 'gravty'; did you mean 'gravity'?"},
        {"forces=[{type: gravity, acceleration: [0, 0, 1]}]", "forces.0: gravity needs body.mass"},
        {"forces=[{type: buoyancy, displaced_mass: 1}]", "needs a force of type gravity"},
        {"forces=[{type: point_force}]", "the key 'force' is missing"},
        {"inputs={a: b + 1, b: 2}", "inputs.a: unknown name 'b'"},
        {"inputs={a: sine(1)}", "did you mean 'sin'?"},
        {"inputs={a: 2 pi}", "expected an operator at 'pi'"},
        {"inputs={a: {normal: {mean: 0, std: -1}}}", "inputs.a.normal.std: cannot be negative"},
        {"inputs={a: {uniform: {low: 1, high: 0}}}", "low (1) is above high (0)"},
        {"inputs={'=a': 1}", "a name has up to"},
        {"ensemble.members=2.5", "ensemble.members: must be a whole number"},
        {"observables={a: atan2(wx, wy)}", "in quotes"},
        {"observables={wx: 1}", "a column has this name already"},
        {"section={variable: py}", "section.variable: this model has no column 'py'"},
        {"section={variable: wy, period: 1}", "cannot stand together"},
        {"section={plane: {wy: 0}}", "not zero"},
        {"output.every=0", "output.every: must be above zero"},
        {"plot.x=enrgy", "did you mean 'energy'?"},
        {"integrator.step", "write KEY=VALUE"},
        {"integrator.step=[1", "not valid YAML"}};
    for (int i = 0; i < COUNT(cases); i++) {
        const char *message = refusal(CASE("free-body"), LIST(cases[i][0]));
        cr_expect(strstr(message, cases[i][1]) && strstr(message, "free-body.yaml"), "%s: %s",
                  cases[i][0], message);
    }
}

Test(refusals, faults_of_the_file_name_their_line) {
    static const char *const cases[][2] = {
        {"model: body\nbody:\n  inertia:\n    - 1\n    - two\n    - 3\n",
         "study.yaml:5: body.inertia.1: unknown name 'two'"},
        {"model: body\nbody:\n\tinertia: [1, 2, 3]\n",
         "study.yaml:3: this line is indented with a tab"},
        {"model: body\nbody: {}\nmodel: vehicle\n",
         "study.yaml:3: model: duplicate key, first given on line 1"},
        {"model: body\nintegrator: {step: 0,05}\n",
         "study.yaml:2: integrator: ',05' looks like a decimal comma"},
        {"model: body\n# caf\xe9 au lait\n", "study.yaml:2: not UTF-8"},
        {"model: body\n---\nmodel: vehicle\n", "study.yaml:2: a second YAML document"},
        {"model: *m\n", "study.yaml:1: model: the alias *m"},
        {"\n", "not a study"}};
    for (int i = 0; i < COUNT(cases); i++) {
        const char *message = refusal(cases[i][0], NULL);
        cr_expect(strstr(message, cases[i][1]), "%s", message);
    }
}

Test(refusals, the_command_exits_with_2_and_writes_nothing) {
    spit("bad.yaml", "model: body\nbody: {inertia: [1, -2, 3]}\n");
    assert_has(assert_exit(tumble("run", "bad.yaml"), 2).err, "bad.yaml:2: body.inertia");
    assert_has(assert_exit(tumble("check", "bad.yaml"), 2).err, "bad.yaml:2: body.inertia");
    assert_has(assert_exit(tumble("run", "absent.yaml"), 2).err, "absent.yaml: cannot read");
    static const char *const flags[][3] = {{"--members", "0:2", "beyond the ensemble"},
                                           {"--members", "3:1", "A:B"},
                                           {"--threads", "0", "threads"},
                                           {"--backend", "cpus", "'cpu'"},
                                           {"-o", "no/such/folder.h5", "cannot write"},
                                           {"-o", ".", "ordinary file"},
                                           {"--thread", "1", "--threads"},
                                           {"--frobnicate", "1", "unknown flag"}};
    for (int i = 0; i < COUNT(flags); i++) {
        const char *message =
            assert_exit(tumble("run", CASE("free-body"), flags[i][0], flags[i][1]), 2).err;
        assert_has(message, flags[i][2]);
    }
    cr_assert_eq(files_here(), 1);
}

Test(refusals, a_method_that_cannot_run_a_study_names_those_that_can) {
    assert_has(refusal(CASE("kirchhoff"), LIST("integrator.method=polar")),
               "polar cannot take a vehicle; these methods can run this study: verlet, ");
    assert_has(refusal(CASE("dipole"), LIST("integrator.method=midpoint")),
               "midpoint cannot take forces");
    assert_has(refusal(CASE("llg"), LIST("integrator.method=splitting")),
               "dissipative forces above order 2");
    assert_has(refusal(CASE("kirchhoff"), LIST("integrator.retraction=skew")), "rotations alone");
}

static const char *repeated(const char *part, size_t times) {
    char *text = keep(calloc(times * strlen(part) + 1, 1), free);
    for (size_t i = 0; i < times * strlen(part); i++) {
        text[i] = part[i % strlen(part)];
    }
    return text;
}

Test(refusals, studies_over_a_limit) {
    const char *aliases = "k0: &a0 [1, 1, 1, 1]\n";
    for (int i = 1; i < 20; i++) {
        aliases = format("%sk%d: &a%d [*a%d, *a%d, *a%d]\n", aliases, i, i, i - 1, i - 1, i - 1);
    }
    assert_has(refusal(aliases, NULL), "200000");
    assert_has(refusal(repeated("# a comment\n", 400000), NULL), "limit");
    assert_has(refusal(format("model: %s\n", repeated("[", 100000)), NULL), "32");
    assert_has(refusal(CASE("free-body"), LIST(format("body.mass=%s1", repeated("1+", 3000)))),
               "4096");
    assert_has(refusal(CASE("free-body"), LIST("ensemble.members=1e13")), "1000000000000");
}
