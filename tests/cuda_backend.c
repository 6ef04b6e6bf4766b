/* The cuda back end's host code, unchanged, against the stand-in for the driver. */
#include <signal.h>
#include <stdlib.h>

#include "support/support.h"

SUITE(cuda_backend);

#define STUDY EXAMPLE("section"), "--set", "ensemble.members=300", "--set", "integrator.duration=20"
#define RUN_CUDA TUMBLE, "run", STUDY, "--backend", "cuda", "-o", "r.h5", "--force"

static const tumble_result *wanted(void) {
    return run(EXAMPLE("section"), LIST("ensemble.members=300", "integrator.duration=20"));
}

static long counter(const char *name) {
    const char *line = strstr(slurp(".report"), format("%s ", name));
    return line ? strtol(line + strlen(name), NULL, 10) : -1;
}

/* Runs the study, and checks its bits and that everything was given back. */
static void expect_sound(const char *const *words) {
    assert_exit(run_program(joined(LIST("STANDIN_REPORT=.report"), words)), 0);
    cr_expect_str_eq(digest(open_result("r.h5")), digest(wanted()));
    cr_expect_eq(counter("held"), 0);
    cr_expect_eq(counter("resets"), 0); /* the next call of a program needs the context again */
}

Test(cuda_backend, two_devices_share_the_work_and_are_labelled_as_emulated) {
    use_standin();
    expect_sound(LIST("STANDIN_DEVICES=2", RUN_CUDA, "--batch", "5"));
    cr_expect(counter("launches0") > 0 && counter("launches1") > 0);
    cr_expect_eq(counter("streams"), 2 * 2 + 1); /* two a device, and one for the covariance */
    assert_has(fact(open_result("r.h5"), "provenance", "device"), "Emulated GPU 1");
    expect_sound(LIST("STANDIN_DEVICES=2", RUN_CUDA, "--device", "1"));
    cr_expect_eq(counter("launches0"), 0);
}

Test(cuda_backend, a_device_that_cannot_be_used_is_left_out) {
    use_standin();
    expect_sound(
        LIST("STANDIN_DEVICES=2", "STANDIN_FAIL=cuDevicePrimaryCtxRetain:1:999", RUN_CUDA));
    cr_expect_eq(counter("launches0"), 0);
}

Test(cuda_backend, a_body_n_leaves_it_out_too) {
    use_standin();
    const struct ran ran = run_program(
        LIST("STANDIN_DEVICES=2", "STANDIN_FAIL=cuDeviceGetName:2:999", "STANDIN_REPORT=.report",
             TUMBLE, "run", EXAMPLE("so5"), "--backend", "cuda", "--set",
             "integrator.duration=0.01", "--set", "ensemble.members=8"));
    assert_has(assert_exit(ran, 0).err, "leaving out CUDA device 1");
    cr_expect(counter("launches0") > 0 && counter("launches1") == 0);
    assert_exit(run_program(LIST("STANDIN_DEVICES=2", "STANDIN_FAIL=cuDeviceGetName:1:999",
                                 "STANDIN_REPORT=.report", TUMBLE, "run", EXAMPLE("so5"), "--force",
                                 "--backend", "cuda", "--set", "integrator.duration=0.01", "--set",
                                 "ensemble.members=8")),
                0);
    cr_expect(counter("launches0") == 0 && counter("launches1") > 0);
}

Test(cuda_backend, more_matrices_than_one_call_of_cublas_takes) {
    need_time();
    use_standin();
    const char *study = "model: body-n\nbody: {second_moments: [1, 2, 3]}\n"
                        "inputs: {w: {random_skew: {std: 0.001}}}\ninitial: {angular_velocity: w}\n"
                        "ensemble: {members: 66000}\nintegrator: {method: moser-veselov, step: "
                        "0.1, duration: 0.1}\n";
    assert_close_tables(run(study, LIST("--backend=cuda")), run(study, NULL), "final", 1e-14);
}

Test(cuda_backend, takes_the_newest_nvrtc_that_the_driver_can_run) {
    need_time();
    use_standin();
    const char *const *pip = LIST("VIRTUAL_ENV=" BUILD_DIR "/tests/standin/venv");
    const char *const *conda = LIST("CONDA_PREFIX=" BUILD_DIR "/tests/standin/conda");
    const char *const *few = LIST(RUN_CUDA, "--members", "0:1");
    assert_exit(run_program(joined(joined(pip, conda), few)), 0);
    const char *own = fact(open_result("r.h5"), "provenance", "compiler");
    if (strstr(own, "NVRTC 12.")) {
        cr_skip_test("this needs a toolkit after CUDA 12");
    }
    few = joined(LIST("STANDIN_DRIVER=12020", "TUMBLE_CACHE=cache"), few);
    const struct ran alone = assert_exit(run_program(few), 2);
    assert_has(alone.err, "the NVIDIA driver is for CUDA 12.2, and too old");
    cr_expect_neq(access("cache", F_OK), 0, "it compiled before it found out");
    assert_exit(run_program(joined(conda, few)), 0);
    cr_expect_str_eq(fact(open_result("r.h5"), "provenance", "compiler"), "NVRTC 12.9");
    assert_exit(run_program(joined(joined(pip, conda), few)), 0);
    cr_expect_str_eq(fact(open_result("r.h5"), "provenance", "compiler"), "NVRTC 12.10");
}

/* The force divides by its choice, so the sign of a zero becomes that of the torque. */
Test(cuda_backend, a_choice_between_zeros_has_the_sign_that_it_has_on_the_cpu) {
    use_standin();
    spit("own.c", "TUMBLE_FORCE(s, p) { const real z = -fabs(s.q.v.z);\n"
                  "const real up = fmax(-1, fmin(1, 1 / choose(less(z, K(0)), z, K(0))));\n"
                  "return wrench_of(zero_vector(), vec(up, K(0), K(0))); }\n");
    const char *study = "model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {}\n"
                        "forces: [{type: custom, source: own.c}]\n"
                        "integrator: {method: rk4, step: 0.1, duration: 1}\n";
    assert_near(final(run(study, LIST("--backend=cuda")), "lx"), 1, 1e-15);
}

Test(cuda_backend, batches_are_sized_from_free_memory) {
    use_standin();
    expect_sound(LIST("STANDIN_MEMORY=600000", RUN_CUDA));
    cr_expect_eq(counter("refused"), 0);
}

Test(cuda_backend, out_of_memory_retries_with_a_smaller_batch) {
    use_standin();
    expect_sound(LIST("STANDIN_MEMORY=400000", "STANDIN_FREE=1000000000", RUN_CUDA));
    cr_expect_gt(counter("refused"), 0);
    expect_sound(LIST("STANDIN_FAIL=cuMemAllocHost:1:2", RUN_CUDA));
    expect_sound(LIST("STANDIN_FAIL=cuLaunchKernel:2:2", RUN_CUDA));
    unlink("r.h5");
    assert_has(assert_exit(run_program(LIST("STANDIN_MEMORY=1000", RUN_CUDA)), 1).err,
               "no memory for even 32 members");
    cr_expect_eq(files_here(), 0);
}

Test(cuda_backend, a_fault_keeps_the_finished_members) {
    use_standin();
    const char *message = assert_exit(run_program(LIST("STANDIN_FAIL=cuStreamSynchronize:60:700",
                                                       RUN_CUDA, "--batch", "10")),
                                      1)
                              .err;
    assert_has(message, "CUDA_ERROR_ILLEGAL_ADDRESS");
    assert_has(message, "r.partial.h5");
    const tumble_result *partial = open_result("r.partial.h5");
    const tumble_result *whole = wanted();
    cr_assert(rows(partial, "final") >= 10 && rows(partial, "final") < 300);
    for (int64_t row = 0; row < rows(partial, "final"); row += 10) {
        cr_expect(same_rows(partial, row, whole, (int64_t)column(partial, "final", "member")[row],
                            "final", 10));
    }
    cr_expect_eq(files_here(), 1);
}

Test(cuda_backend, every_call_is_checked) {
    use_standin();
    const char *const *calls = LIST(
        "cuInit", "cuDriverGetVersion", "cuDeviceGetCount", "cuDeviceGet", "cuDeviceGetName",
        "cuDeviceGetAttribute", "cuDevicePrimaryCtxRetain", "cuCtxSetCurrent", "cuCtxGetCurrent",
        "cuModuleLoadData", "cuModuleGetFunction", "cuModuleUnload", "cuMemGetInfo", "cuMemAlloc",
        "cuMemFree", "cuMemAllocHost", "cuMemFreeHost", "cuMemcpyHtoDAsync", "cuMemcpyDtoHAsync",
        "cuStreamCreate", "cuStreamSynchronize", "cuStreamDestroy", "cuLaunchKernel");
    for (; *calls; calls++) {
        /* The first call for the version only guides the search for NVRTC. */
        const int nth = strcmp(*calls, "cuDriverGetVersion") == 0 ? 2 : 1;
        const struct ran ran = run_program(
            LIST(format("STANDIN_FAIL=%s:%d:999", *calls, nth), RUN_CUDA, "--members", "0:3"));
        assert_has(ran.err, format("%s failed", *calls));
        cr_expect_leq(ran.code, 2, "%s", *calls);
    }
}

Test(cuda_backend, launches_stay_under_a_watchdog_and_full_queues_lose_no_crossing) {
    need_time();
    use_standin();
    const char *const *how =
        LIST("ensemble.members=2", "integrator.duration=60000", "section.direction=both");
    setenv("STANDIN_WATCHDOG", "500", 1);
    const tumble_result *result = run(EXAMPLE("section"), joined(how, LIST("--backend=cuda")));
    cr_expect_gt(rows(result, "crossings"), 40000);
    cr_expect_str_eq(digest(result),
                     digest(run(EXAMPLE("section"), joined(how, LIST("--backend=cpu")))));
    run(EXAMPLE("section"),
        LIST("--backend=cuda", "ensemble.members=64", "section=null", "integrator.duration=4000"));
}

Test(cuda_backend, ctrl_c_stops_a_long_launch_sequence) {
    use_standin();
    assert_exit(run_program(LIST(RUN_CUDA, "--set", "section=null", "-o", ".compiled.h5")), 0);
    const pid_t child =
        start_program(LIST(RUN_CUDA, "--set", "integrator.duration=1e9", "--set", "section=null"));
    while (files_here() == 0) {
        usleep(10000);
    }
    usleep(500000);
    kill(child, SIGINT);
    assert_has(assert_exit(finish_program(child), 128 + SIGINT).err, "interrupted");
    cr_expect(access("r.h5.work/checkpoint", F_OK) == 0 && access("r.h5", F_OK) != 0);
}

Test(cuda_backend, failed_members_agree_with_the_reference) {
    use_standin();
    const char *const *how = LIST(
        "ensemble.members=40", "integrator.duration=20", "initial.on_energy=null",
        "initial.angular_momentum.1='member == 5 ? 1e200 : member == 9 ? sqrt(-phi^2) : member^2'");
    const tumble_result *reference = run(EXAMPLE("section"), how);
    cr_assert(number(reference, "counts", "invalid") == 1 &&
              number(reference, "counts", "not-converged") > 1);
    cr_expect(same_rows(reference, 0, run(EXAMPLE("section"), joined(how, LIST("--backend=cuda"))),
                        0, "final", 40));
}

/* The members stop at once, which no estimate knows. */
Test(cuda_backend, auto_weighs_the_work_against_the_device_and_says_why) {
    need_time();
    use_standin();
    const char *const *demo = LIST("STANDIN_MULTIPROCESSORS=132", TUMBLE, "run", EXAMPLE("section"),
                                   "--force", "--threads", "2", "--set", "section.columns=[]",
                                   "--set", "stop=[{variable: t, above: 0.1}]");
    const char *const *longer = joined(demo, LIST("--set", "integrator.duration=1e6"));
    assert_has(assert_exit(run_program(demo), 0).out, "too little work to repay starting a GPU");
    const char *const *large = joined(longer, LIST("--set", "ensemble.members=10000"));
    assert_has(assert_exit(run_program(large), 0).out,
               "cuda (Emulated GPU 0 (PTX run on the CPU)), chosen by auto: estimated at");
    const char *const *slow = joined(LIST("STANDIN_FP64_RATIO=1024"), large);
    assert_has(assert_exit(run_program(slow), 0).out, "cpu (");
    const char *few = assert_exit(run_program(joined(large, LIST("--members", "0:64"))), 0).out;
    assert_has(few, "cpu (");
    assert_has(few, "s on the GPU");
    assert_has(assert_exit(run_program(joined(LIST("STANDIN_DEVICES=0"), large)), 0).out,
               "finds no device");
    assert_has(assert_exit(run_program(LIST("STANDIN_DEVICES=0", RUN_CUDA)), 2).err,
               "finds no device");
    assert_has(assert_exit(run_program(LIST("STANDIN_ARCH=35", RUN_CUDA)), 2).err, "too old");
}

Test(cuda_backend, the_binary_needs_no_cuda_library_and_says_what_is_missing) {
    const char *libraries = assert_exit(run_program(LIST("ldd", TUMBLE)), 0).out;
    cr_expect(!strstr(libraries, "libcud") && !strstr(libraries, "libnv"), "%s", libraries);
    const char *message = assert_exit(run_program(LIST("CUDA_VISIBLE_DEVICES=", RUN_CUDA)), 2).err;
    cr_expect(strstr(message, "NVIDIA driver") || strstr(message, "built without CUDA"), "%s",
              message);
    cr_expect_eq(files_here(), 0);
}

Test(cuda_backend, cubins_of_the_section_study_take_at_most_128_registers) {
    const char *const *all =
        is_exhaustive() ? LIST("sm_75", "sm_80", "sm_90", "sm_120") : LIST("sm_80", "sm_120");
    need_toolkit();
    for (const char *const *method = LIST("verlet", "splitting", "rk4"); *method; method++) {
        for (const char *const *arch = has_time() ? all : LIST("sm_80"); *arch; arch++) {
            const char *report =
                assert_exit(tumble("compile", EXAMPLE("section"), "--backend", "cuda", "--arch",
                                   *arch, "--json", "-o", "k.cubin", "--set",
                                   format("integrator.method=%s", *method)),
                            0)
                    .out;
            const long registers =
                strtol(strstr(report, "\"registers\": ") + strlen("\"registers\": "), NULL, 10);
            cr_expect(registers > 32 && registers <= 128, "%s on %s: %ld", *method, *arch,
                      registers);
            const char *spills = strstr(report, "\"spill_store_bytes\": ");
            cr_expect_leq(strtol(strchr(spills, ' '), NULL, 10), 96, "%s on %s", *method, *arch);
            cr_expect_eq(strncmp(slurp("k.cubin"), "\177ELF", 4), 0);
        }
    }
    /* The spills are those of searches within a step, and of locating. */
    assert_has(assert_exit(tumble("compile", EXAMPLE("section"), "--backend", "cuda", "--arch",
                                  "sm_80", "--json", "--set", "section=null"),
                           0)
                   .out,
               "\"spill_store_bytes\": 0,");
    assert_has(assert_exit(tumble("compile", EXAMPLE("section"), "--arch", "sm_35"), 2).err,
               "sm_90");
}
