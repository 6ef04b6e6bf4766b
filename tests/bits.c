/* The first promise: a member's bits depend on the study and its index alone. */
#include <stdlib.h>

#include "compile/cpu.h"
#include "entry/table.h"
#include "support/support.h"

SUITE(bits);

/* 67 members fill no whole vector, and the run is long enough for chaos to magnify one ulp. */
#define SHORT "ensemble.members=67", "integrator.duration=200"

static const char *const methods[] = {"integrator.method=verlet", "integrator.method=splitting",
                                      "integrator.method=rk4"};

static const tumble_result *section(const char *const *how) {
    return run(EXAMPLE("section"), joined(LIST(SHORT), how));
}

static void expect_as_reference(const char *const *how) {
    for (int i = 0; i < COUNT(methods); i++) {
        const tumble_result *reference = section(LIST(methods[i]));
        const tumble_result *other = section(joined(LIST("--backend=cpu", methods[i]), how));
        cr_expect_str_eq(digest(other), digest(reference), "%s", methods[i]);
        cr_expect(same_rows(reference, 0, other, 0, "crossings", rows(reference, "crossings")));
        cr_expect(same_rows(reference, 0, other, 0, "final", 67));
    }
}

static void expect_isa(enum isa isa) {
    if (!isa_runs_here(isa)) {
        cr_skip_test("this processor has no %s", isa_names[isa]);
    }
    const char *const compilers[] = {"gcc", "clang"};
    for (int i = 0; i < COUNT(compilers); i++) {
        setenv("TUMBLE_CC", compilers[i], 1);
        expect_as_reference(LIST(format("--isa=%s", isa_names[isa])));
    }
}

Test(bits, avx512_from_gcc_and_clang) { expect_isa(ISA_AVX512); }
Test(bits, avx2_from_gcc_and_clang) {
    need_time();
    expect_isa(ISA_AVX2);
}
Test(bits, portable_from_gcc_and_clang) {
    need_time();
    expect_isa(ISA_PORTABLE);
}

/* Turns the AVX2 kernel into the AVX-512 one, over SIMDe's versions of its few intrinsics. */
Test(bits, avx512_source_with_emulated_intrinsics) {
    need_time();
    if (!isa_runs_here(ISA_AVX2)) {
        cr_skip_test("the emulation needs AVX2");
    }
    spit("immintrin.h", "#include_next <immintrin.h>\n#ifndef ONCE\n#define ONCE\n#define "
                        "SIMDE_ENABLE_NATIVE_ALIASES\n"
                        "#include <simde/x86/avx512.h>\n#endif\n");
    setenv("TUMBLE_CC", script("cc512", "exec clang -DKERNEL_AVX512 -I. -w \"$@\""), 1);
    setenv("TUMBLE_CACHE", "cache", 1);
    expect_as_reference(LIST("--isa=avx2"));
    cr_assert_eq(number(section(LIST("--backend=cpu", "--isa=avx2")), "provenance", "lanes"), 16);
}

Test(bits, the_avx512_kernel_compiles_without_the_hardware) {
#ifndef __x86_64__
    cr_skip_test("the compilers here do not target x86-64");
#endif
    assert_exit(run_program(LIST("TUMBLE_CC=gcc", TUMBLE, "compile", EXAMPLE("section"), "--isa",
                                 "avx512")),
                0);
    assert_exit(run_program(LIST("TUMBLE_CC=clang", TUMBLE, "compile", EXAMPLE("section"), "--isa",
                                 "avx512")),
                0);
}

Test(bits, pinned_digests) {
    int checked = 0;
    char *lines = NULL;
    for (char *line =
             strtok_r(keep(strdup(slurp(SOURCE_DIR "/tests/pinned.txt")), free), "\n", &lines);
         line; line = strtok_r(NULL, "\n", &lines)) {
        char *words = NULL;
        const char *pinned = strtok_r(line, " ", &words);
        const char *example = strtok_r(NULL, " ", &words);
        const char *const *how = NULL;
        for (const char *word = NULL; *line != '#' && (word = strtok_r(NULL, " ", &words));) {
            how = joined(how, LIST(word));
        }
        if (how) {
            cr_expect_str_eq(digest(run(format(EXAMPLE("%s"), example), how)), pinned);
            checked++;
        }
    }
    cr_expect_geq(checked, 6);
}

/* Some members run straight and some turn, side by side in one vector. */
Test(bits, a_straight_run_among_members_that_turn) {
    need_time();
    const char *study =
        "model: vehicle\nbody: {mass: 100, inertia: [10, 12, 14], center_of_mass: [0.1, 0, 0.05]}\n"
        "forces: [{type: gravity, acceleration: [0, 0, 9.81]}]\nensemble: {members: 21}\n"
        "initial: {velocity: ['mod(member, 2) ? 300 : 3', 2, 1], angular_velocity: [0, "
        "'mod(member, 2) ? 0 : 1', 0]}\n"
        "integrator: {method: verlet, step: 0.01, duration: 1}\nsection: {variable: x, value: 2}\n";
    const tumble_result *reference = run(study, NULL);
    cr_assert_eq(number(reference, "counts", "ok"), 21);
    cr_expect_str_eq(digest(run(study, LIST("--backend=cpu"))), digest(reference));
    use_standin();
    cr_expect_str_eq(digest(run(study, LIST("--backend=cuda"))), digest(reference));
}

Test(bits, threads_and_batches_do_not_matter) {
    const char *wanted = digest(section(NULL));
    cr_expect_str_eq(digest(section(LIST("--backend=cpu", "--threads=1"))), wanted);
    cr_expect_str_eq(digest(section(LIST("--backend=cpu", "--threads=5", "--batch=3"))), wanted);
    cr_expect_str_eq(digest(section(LIST("--backend=cpu", "--threads=1", "--batch=1000"))), wanted);
    cr_expect_str_neq(digest(section(LIST("ensemble.seed=2"))), wanted);
}

Test(bits, a_member_alone_or_in_a_larger_ensemble) {
    const tumble_result *whole = section(LIST("--backend=cpu"));
    cr_expect(
        same_rows(section(LIST("--backend=cpu", "--members=17:18")), 0, whole, 17, "final", 1));
    cr_expect(
        same_rows(section(LIST("--backend=cpu", "ensemble.members=5")), 0, whole, 0, "final", 5));
}

Test(bits, recording_does_not_disturb_the_orbit) {
    for (int i = 0; i < COUNT(methods); i++) {
        const tumble_result *bare = section(LIST("--backend=cpu", methods[i], "section=null"));
        const tumble_result *traced =
            section(LIST("--backend=cpu", methods[i], "output={every: 0.73, trajectories: 40}"));
        const tumble_result *strobed =
            section(LIST("--backend=cpu", methods[i], "section={period: 1.01}"));
        cr_expect(same_rows(bare, 0, traced, 0, "final", 67));
        cr_expect(same_rows(bare, 0, strobed, 0, "final", 67));
        cr_expect_eq(rows(traced, "trajectory"), 40 * 275);
        cr_expect(keeps_columns_of(traced, section(LIST("--backend=cpu", methods[i]))));
    }
}

Test(bits, glibc_with_its_fma_and_avx2_variants_masked) {
    const char *const *words =
        LIST(TUMBLE, "run", EXAMPLE("section"), "--set", "ensemble.members=2000", "--set",
             "integrator.duration=10", "--set", "inputs.n={normal: {mean: 1, std: 0.1}}", "--set",
             "initial.euler_zyx_deg=[exp(n), n^1.7, log(n)]", "-o");
    assert_exit(run_program(joined(words, LIST("plain.h5"))), 0);
    assert_exit(
        run_program(joined(LIST("GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-AVX512F,-AVX"),
                           joined(words, LIST("masked.h5")))),
        0);
    const tumble_result *plain = open_result("plain.h5");
    cr_expect(
        same_rows(plain, 0, open_result("masked.h5"), 0, "crossings", rows(plain, "crossings")));
    cr_expect_str_eq(digest(plain), digest(open_result("masked.h5")));
}

static void expect_one_flagged(const char *method, const char *backend, const char *spin) {
    const char *const *how =
        LIST(method, backend, "initial.on_energy=null", "initial.angular_momentum.1=3");
    const tumble_result *calm = section(how);
    const tumble_result *wild = section(
        joined(how, LIST(format("initial.angular_momentum.1='member == 5 ? %s : 3'", spin))));
    cr_expect_geq(column(wild, "final", "status")[5], STATUS_NOT_CONVERGED, "%s %s", method, spin);
    cr_expect_eq(number(wild, "counts", "ok"), 66);
    assert_near(column(wild, "final", "t")[5], 0, 0);
    assert_near(column(wild, "final", "ly")[5], strtod(spin, NULL), 0);
    cr_expect(same_rows(calm, 0, wild, 0, "final", 5) && same_rows(calm, 6, wild, 6, "final", 61));
}

Test(bits, an_absurd_spin_is_flagged_and_costs_its_neighbours_nothing) {
    for (int i = 0; i < COUNT(methods); i++) {
        expect_one_flagged(methods[i], "--backend=cpu", "1e6");
        expect_one_flagged(methods[i], "--backend=cpu", "1e200");
    }
    expect_one_flagged(methods[0], "--backend=reference", "1e6");
}

Test(bits, the_kernel_source_compiles_under_nvcc) {
    need_time();
    if (!have_program("nvcc")) {
        cr_skip_test("nvcc is not installed");
    }
    spit("kernel.cu",
         "#include \"entry/cuda.cu\"\nINLINE void run_program(const struct plan *, int, "
         "struct leaves, real *) {}\nINLINE void run_ranges(const struct plan *, struct leaves, "
         "const range *, range *) {}\n");
    for (int method = 0; method < METHOD_KINDS; method += is_exhaustive() ? 1 : 5) {
        spit("plan.h", format("#define KERNEL_PLAN {.vehicle = 1, .method = %d, .order = 2, "
                              ".tableau = {1, 0, {{0.5}}, {1}}}\n",
                              method));
        assert_exit(run_program(LIST("nvcc", "-std=c++20", "--fmad=false", "-Werror",
                                     "all-warnings", "-ptx", "-include", "plan.h", "-I",
                                     SOURCE_DIR "/kernels", "kernel.cu")),
                    0);
    }
}
