/* tumble inside another program, or a container: neither changes what the other does. */
#include <dlfcn.h>
#include <hdf5.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "support/support.h"

SUITE(hosts);

static const char STUDY[] =
    "model: body\nbody: {inertia: [4, 3, 2]}\ninputs: {a: {normal: {mean: 1, std: 0.5}}}\n"
    "initial: {angular_momentum: [a, 2, 1]}\nensemble: {members: 64}\n"
    "integrator: {method: SPLITTING, step: 0.25, duration: 2.5}\noutput: {every: 0.5}\n";

static void run_to(const char *path, const char *const *how) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    assert_ok(try_study(STUDY, how, &study, &options));
    assert_ok(tumble_run(study, options, path));
}

/* HDF5 closes at exit what a program has left open. */
Test(hosts, a_file_that_the_program_leaves_open_is_written_at_its_exit) {
    run_to("r.h5", NULL);
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        const hid_t file = H5Fcreate("own.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
        exit(H5Gcreate2(file, "mine", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT) < 0);
    }
    cr_assert_eq(waitpid(child, NULL, 0), child);
    const hid_t file = H5Fopen("own.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
    cr_expect_gt(H5Lexists(file, "mine", H5P_DEFAULT), 0);
    H5Fclose(file);
}

static herr_t count_error(hid_t stack, void *count) {
    (void)stack;
    ++*(int *)count;
    return 0;
}

Test(hosts, the_programs_handler_of_hdf5_errors_gets_its_own_alone) {
    int errors = 0;
    tumble_result *result = NULL;
    H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
    run_to("r.h5", NULL);
    cr_assert_eq(truncate("r.h5", 5000), 0);
    cr_assert_eq(tumble_result_open("r.h5", &result), TUMBLE_BAD_INPUT);
    cr_expect_eq(errors, 0);
    cr_expect_lt(H5Fopen("none.h5", H5F_ACC_RDONLY, H5P_DEFAULT), 0);
    cr_expect_eq(errors, 1);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

Test(hosts, both_may_have_a_result_open_and_the_program_may_close_hdf5) {
    run_to("r.h5", NULL);
    H5close();
    for (unsigned flags = H5F_ACC_RDONLY; flags <= H5F_ACC_RDWR; flags++) {
        const hid_t file = H5Fopen("r.h5", flags, H5P_DEFAULT);
        const hid_t own = H5Dopen2(file, "final/qw", H5P_DEFAULT);
        tumble_result *result = NULL;
        assert_ok(tumble_result_open("r.h5", &result));
        cr_expect_eq(rows(result, "final"), 64);
        tumble_result_free(result);
        cr_expect(H5Dclose(own) >= 0 && H5Fclose(file) >= 0);
        open_result("r.h5"); /* and before the program, in the next round */
    }
}

Test(hosts, the_programs_openblas_keeps_its_threads) {
    void *library = dlopen("libopenblas.so.0", RTLD_NOW);
    void (*set_threads)(int) = NULL;
    int (*threads)(void) = NULL;
    cr_assert(library);
    memcpy(&set_threads, &(void *){dlsym(library, "openblas_set_num_threads")}, sizeof set_threads);
    memcpy(&threads, &(void *){dlsym(library, "openblas_get_num_threads")}, sizeof threads);
    set_threads(3);
    assert_has(fact(run(STUDY, NULL), "provenance", "linear_algebra"), "OpenBLAS");
    cr_expect_eq(threads(), 3);
}

static bool sees_decimal_commas(void *seen, double done, double total) {
    (void)done, (void)total;
    *(bool *)seen = *localeconv()->decimal_point == ',';
    return true;
}

/* All that a study and its result are turned into. */
static const char *every_text(const char *result_path) {
    const tumble_result *result = open_result(result_path);
    const char *const *wild = LIST("initial.angular_momentum.1=1e5");
    assert_ok(tumble_result_report(result, "r.html"));
    assert_ok(
        tumble_result_plot(result, LIST("kind=HISTOGRAM", "y=lx", "xrange=-1.5:2.5"), "r.svg"));
    const char *svg = slurp("r.svg");
    return format("%s%s%s%s%s", slurp("r.html"), strstr(svg, "<rect x"), digest(run(STUDY, NULL)),
                  fact(run(STUDY, wild), "advice", "not-converged"),
                  refusal(STUDY, LIST("integrator.step=-0.5")));
}

Test(hosts, the_locale_changes_nothing) {
    run_to("r.h5", NULL);
    const char *plain = every_text("r.h5");
    setenv("LOCPATH", keep(getcwd(NULL, 0), free), 1);
    for (const char *const *name = LIST("de_DE", "tr_TR"); *name; name++) {
        assert_exit(
            run_program(LIST("localedef", "-i", *name, "-f", "UTF-8", format("./%s.UTF-8", *name))),
            0);
        cr_assert(setlocale(LC_ALL, format("%s.UTF-8", *name)));
        const char *local = every_text("r.h5");
        tumble_study *study = NULL;
        tumble_options *options = NULL;
        bool commas = false;
        assert_ok(try_study(STUDY, LIST("--force=true"), &study, &options));
        tumble_options_on_progress(options, sees_decimal_commas, &commas);
        assert_ok(tumble_run(study, options, "other.h5"));
        cr_expect(commas && *localeconv()->decimal_point == ',', "the program keeps its locale");
        setlocale(LC_ALL, "C");
        size_t same = 0;
        while (plain[same] && local[same] == plain[same]) {
            same++;
        }
        cr_expect_eq(local[same], plain[same], "%s has %.60s for %.60s", *name, local + same,
                     plain + same);
    }
}

Test(hosts, the_default_threads_respect_a_containers_quota) {
    if (number(run(STUDY, NULL), "provenance", "threads") < 2) {
        cr_skip_test("this needs two cores");
    }
    const bool has_version_1 = strstr(slurp("/proc/self/cgroup"), ":cpu") != NULL;
    const char *const quotas[][2] = {
        {"echo 50000 100000 >cpu.max", "(1 thread)"},
        {"echo 150000 100000 >cpu.max", "(2 threads)"},
        {"mkdir cpu; echo 100000 | tee cpu/cpu.cfs_quota_us >cpu/cpu.cfs_period_us", "(1 thread)"}};
    spit("s.yaml", STUDY);
    for (int i = 0; i < 2 + has_version_1; i++) {
        const struct ran ran =
            run_with_mounts(format("mount -t tmpfs none /sys/fs/cgroup && (cd /sys/fs/cgroup; %s) "
                                   "&&\n%s run s.yaml --force --backend reference",
                                   quotas[i][0], TUMBLE));
        assert_has(assert_exit(ran, 0).out, quotas[i][1]);
    }
}
