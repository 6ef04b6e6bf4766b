/* Equal bits on reference, cpu and cuda for every method, force and precision. The studies are made
 * from the tables of methods and forces, so a new row joins them unasked. */
#include <regex.h>

#include "study/force.h"
#include "study/method.h"
#include "support/support.h"

SUITE(matrix);
SUITE(cuda_matrix);

static const char *const BASE =
    "model: body\ninputs: {a: {uniform: {low: 0.5, high: 1.5}}}\nensemble: {members: 37}\n"
    "body: {mass: 2, inertia: [0.9, 1.2, 1.5*a]}\ninitial: {rotation_vector: [0.3, a, -0.2], "
    "angular_velocity: [0.9, -0.4*a, 0.7]}\n"
    "integrator: {method: verlet, step: 0.05, duration: 15.02}\nsection: {plane: {wy: 1, qx: 0.2}, "
    "direction: both}\noutput: {every: 3.33}\n";

static const char *force_text(const struct force_kind *force, bool vehicle) {
    static const char *const values[] = {[SHAPE_NUMBER] = "0.02*a",
                                         [SHAPE_AMOUNT] = "0.03*a",
                                         [SHAPE_FRACTION] = "0.4*a",
                                         [SHAPE_FRAME] = "world",
                                         [SHAPE_LOSSES] = "[0.01, 0.02*a, 0.03%s]",
                                         [SHAPE_LOSS_MATRIX] = "[0.02, 0.01, 0.01*a%s]",
                                         [SHAPE_VECTOR] = "[0.1, -0.2*a, 0.15]",
                                         [SHAPE_DIRECTION] = "[0.02, 0.01, -0.1*a]"};
    const char *text = format("type: %s", force->name);
    for (const struct force_key *key = force->keys; key->name; key++) {
        if (is_own_key(key)) {
            text = format("%s, %s: %s", text, key->name,
                          strcmp(key->name, "source") == 0
                              ? "[3, 4, 5]"
                              : format(values[key->shape], vehicle ? ", 0.01, 0.02, 0.01" : ""));
        }
    }
    return format("{%s}", text);
}

static bool accepted(const char *const *how) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    return try_study(BASE, how, &study, &options) == TUMBLE_OK;
}

/* A full mass matrix, and the forces or the Hamiltonian that the method takes: all forces the first
 * time, and then a quarter of them in turn, since compiling takes long. Marks them in `covered`. */
static const char *const *loaded(const char *const *how, bool covered[FORCE_KINDS]) {
    how = joined(how, LIST("body.center_of_mass=[0.1, -0.05, 0.2*a]"));
    static int calls;
    const int first = calls++ == 0 ? -1 : calls % 4;
    for (int id = 0, count = 0; id < FORCE_KINDS; id++) {
        if (id == FORCE_custom || (first >= 0 && id % 4 != first && id != FORCE_gravity)) {
            continue;
        }
        const char *const *more = joined(
            how, LIST(format("forces.%d=%s", count,
                             force_text(&force_kinds[id], strcmp(how[2], "model=vehicle") == 0))));
        if (accepted(more)) {
            how = more;
            count++;
            covered[id] = true;
        }
    }
    const char *const *quartic =
        joined(how, LIST("body.hamiltonian={quartic: [0.1, 0.2*a, 0.05]}"));
    return accepted(quartic) ? quartic : how;
}

/* An instruction without .rn may be fused by the assembler; .approx, .full and .ftz are inexact. */
static bool is_exact(const char *ptx) {
    regex_t loose;
    cr_assert_eq(regcomp(&loose,
                         "[[:space:]](add|sub|mul|mad|fma|div|rcp|sqrt)(\\.(rz|rm|rp|sat))*\\.f(32|"
                         "64)|\\.approx|\\.ftz|\\.full",
                         REG_EXTENDED | REG_NOSUB),
                 0);
    const bool exact = regexec(&loose, ptx, 0, NULL, 0) == REG_NOMATCH && strstr(ptx, "fma.rn.f");
    regfree(&loose);
    return exact;
}

/* What a test compares with the reference. Compiling is slow, so it takes only one study in every
 * `turns`, from number `turn`. */
struct comparison {
    const char *backend;
    int turn, turns;
    int studies; /* so far */
};

static void expect_equal_bits(struct comparison *with, const char *const *how) {
    if (!is_exhaustive() && with->studies++ % with->turns != with->turn) {
        return;
    }
    const char *name = format("%s %s %s %s", how[0], how[1], how[2], how[3]);
    const tumble_result *reference = run(BASE, how);
    const tumble_result *other = run(BASE, joined(how, LIST(with->backend)));
    cr_expect_eq(number(reference, "counts", "ok"), 37, "%s", name);
    cr_expect_str_eq(digest(other), digest(reference), "%s", name);
    for (const char *const *table = LIST("final", "crossings", "trajectory"); *table; table++) {
        cr_expect(same_rows(reference, 0, other, 0, *table, rows(reference, *table)), "%s %s", name,
                  *table);
    }
    if (strcmp(with->backend, "--backend=cpu") == 0) {
        return;
    }
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    tumble_facts *report = NULL;
    assert_ok(try_study(BASE, joined(how, LIST("--backend=cuda")), &study, &options));
    assert_ok(tumble_compile(study, options, "ptx", "kernel.ptx", &report));
    tumble_facts_free(report);
    cr_expect(is_exact(slurp("kernel.ptx")), "%s", name);
}

static const char *const *settings(const struct method *method, const char *precision, bool vehicle,
                                   const char *option) {
    const char *const *how = LIST(format("integrator.method=%s", method->name),
                                  format("integrator.precision=%s", precision),
                                  vehicle ? "model=vehicle" : "model=body", option);
    if (method == &methods[METHOD_adaptive]) {
        how = joined(how, LIST("integrator.step=null", "integrator.tolerance=1e-5"));
    }
    return joined(how, vehicle ? LIST("body.added_mass=[0.5, 2, 3, 0.1, 0.4, 0.3]",
                                      "initial.velocity=[0.5, 0.1, -0.2]")
                               : NULL);
}

/* The method on the richest study that it takes, with the given option. */
static void expect_richest(struct comparison *with, const struct method *method,
                           const char *precision, const char *option, bool covered[FORCE_KINDS]) {
    const char *const *how = settings(method, precision, true, option);
    expect_equal_bits(
        with, loaded(accepted(how) ? how : settings(method, precision, false, option), covered));
}

static void every_method_and_force(struct comparison *with, const char *precision) {
    bool covered[FORCE_KINDS] = {0};
    for (int i = 0; i < METHOD_KINDS; i++) {
        expect_richest(with, &methods[i], precision, "ensemble.seed=1", covered);
    }
    for (int id = 0; id < FORCE_KINDS; id++) {
        cr_expect(covered[id] || id == FORCE_custom /* has its own test */,
                  "no study had the force %s", force_kinds[id].name);
    }
}

static void every_option(struct comparison *with, const char *precision) {
    bool covered[FORCE_KINDS] = {0};
    for (const struct method *method = methods; method < methods + METHOD_KINDS; method++) {
        const char *const *vehicle = settings(method, precision, true, "ensemble.seed=2");
        expect_equal_bits(with, accepted(vehicle)
                                    ? vehicle
                                    : settings(method, precision, false, "ensemble.seed=2"));
        if (accepted(vehicle)) {
            expect_equal_bits(
                with, loaded(settings(method, precision, false, "ensemble.seed=3"), covered));
        }
        for (int i = 1; method->retractions[0] && method->retractions[i]; i++) {
            expect_richest(with, method, precision,
                           format("integrator.retraction=%s", method->retractions[i]), covered);
        }
        if (method->gradients[0]) {
            expect_richest(with, method, precision,
                           format("integrator.gradient=%s", method->gradients[1]), covered);
        }
        if (method->weights[0]) {
            expect_richest(with, method, precision,
                           format("integrator.weights=%s", method->weights[1]), covered);
        }
        if (method->tableau) {
            expect_richest(with, method, precision, "integrator.tableau=gauss3", covered);
        }
        if (method->truncates) {
            expect_richest(with, method, precision, "integrator.truncation=1", covered);
        }
        for (int i = 1; method->orders[i]; i++) {
            expect_richest(with, method, precision,
                           format("integrator.order=%d", method->orders[i]), covered);
        }
    }
}

static void the_section_study(const struct comparison *with) {
    const char *const *how = LIST("ensemble.members=64", "integrator.duration=5000");
    const char *wanted = digest(run(EXAMPLE("section"), how));
    how = joined(how, LIST(with->backend));
    cr_expect_str_eq(digest(run(EXAMPLE("section"), how)), wanted);
}

/* The whole of a test that is short, or a share of one that is long. */
static struct comparison all_on(const char *backend) { return (struct comparison){backend, 0, 1}; }

static struct comparison some_on(const char *backend, int turn, int turns) {
    need_time();
    return (struct comparison){backend, turn, turns};
}

#define CPU "--backend=cpu"
#define CUDA "--backend=cuda"
#define ON_EVERY_BACK_END(name, on_cpu, when_emulated, ...) \
    Test(matrix, on_the_cpu_##name) {                       \
        struct comparison with = on_cpu;                    \
        __VA_ARGS__;                                        \
    }                                                       \
    Test(cuda_matrix, emulated_##name) {                    \
        struct comparison with = when_emulated;             \
        use_standin();                                      \
        __VA_ARGS__;                                        \
    }                                                       \
    Test(cuda_matrix, on_a_device_##name) {                 \
        struct comparison with = all_on(CUDA);              \
        need_device();                                      \
        __VA_ARGS__;                                        \
    }

ON_EVERY_BACK_END(section_after_100000_steps, all_on(CPU), all_on(CUDA), the_section_study(&with))
ON_EVERY_BACK_END(methods_and_forces_in_double, some_on(CPU, 0, 1), some_on(CUDA, 0, 3),
                  every_method_and_force(&with, "double"))
ON_EVERY_BACK_END(methods_and_forces_in_single, some_on(CPU, 0, 2), some_on(CUDA, 1, 3),
                  every_method_and_force(&with, "single"))
ON_EVERY_BACK_END(options_in_double, some_on(CPU, 0, 6), some_on(CUDA, 1, 8),
                  every_option(&with, "double"))
ON_EVERY_BACK_END(options_in_single, some_on(CPU, 2, 6), some_on(CUDA, 4, 8),
                  every_option(&with, "single"))

Test(cuda_matrix, the_ptx_check_catches_contraction_and_fast_math) {
    need_time();
    need_toolkit();
    if (!have_program("nvcc")) {
        cr_skip_test("nvcc is not installed");
    }
    assert_exit(tumble("compile", EXAMPLE("section"), "--arch", "sm_80", "--set",
                       "integrator.precision=single", "--emit", "source", "-o", "k.cu"),
                0);
    const char *const flags[][2] = {{"--fmad=false", "--ftz=false"},
                                    {"--fmad=true", "--ftz=false"},
                                    {"--fmad=false", "--ftz=true"},
                                    {"--fmad=false", "--prec-div=false"}};
    for (int i = 0; i < COUNT(flags); i++) {
        assert_exit(
            run_program(LIST("nvcc", "-std=c++20", "-ptx", flags[i][0], flags[i][1], "k.cu")), 0);
        cr_expect_eq(is_exact(slurp("k.ptx")), i == 0, "%s %s", flags[i][0], flags[i][1]);
    }
}
