/* tumble conform. */
#include <stdlib.h>

#include "compile/cpu.h"
#include "support/support.h"

SUITE(conform);

#define CONFORM                                                                        \
    TUMBLE, "conform", CASE("full-vehicle"), "--set", "integrator.step=0.02", "--set", \
        "integrator.method=rkmk"

Test(conform, a_back_end_that_did_not_run_does_not_agree) {
    const char *table = assert_exit(run_program(LIST("CUDA_VISIBLE_DEVICES=", CONFORM)), 0).out;
    assert_has(table, format("cpu-portable  %s  agrees",
                             digest(run(CASE("full-vehicle"),
                                        LIST("integrator.step=0.02", "integrator.method=rkmk")))));
    assert_has(table, "cuda          -                                 not run");
    const char *json =
        assert_exit(
            run_program(LIST("CUDA_VISIBLE_DEVICES=", "TUMBLE_CC=absent", CONFORM, "--json")), 1)
            .out;
    assert_has(json, "\"verdict\": \"nothing compared\"");
    cr_expect_null(strstr(json, "agrees"));
    assert_has(
        assert_exit(run_program(LIST("TUMBLE_CC=false", CONFORM, "--backend", "cpu")), 1).out,
        "failed");
    assert_exit(run_program(LIST("CUDA_VISIBLE_DEVICES=", CONFORM, "--backend", "cuda")), 2);
}

static long whole_after(const char *json, const char *key) {
    const char *at = strstr(json, format("\"%s\": ", key));
    return at ? strtol(at + strlen(key) + 4, NULL, 10) : -1;
}

Test(conform, fails_when_the_c_compiler_contracts) {
    if (!isa_runs_here(ISA_AVX2)) {
        cr_skip_test("this test needs AVX2");
    }
    setenv("TUMBLE_CACHE", "cache", 1);
    setenv("TUMBLE_CC", script("fusing", "exec gcc \"$@\" -ffp-contract=fast"), 1);
    const char *json = assert_exit(run_program(LIST(CONFORM, "--isa", "avx2", "--json")), 1).out;
    assert_has(json, "\"status\": \"differs\"");
    assert_has(json, "\"in\": \"orbit\"");
    cr_expect(whole_after(json, "member") == 0 && whole_after(json, "ulps") >= 1, "%s", json);

    /* The step that it names is the first: a run that ends just before it agrees. */
    const long step = whole_after(json, "step");
    assert_exit(run_program(LIST(CONFORM, "--isa", "avx2", "--set",
                                 format("integrator.duration=%ld*0.02", step))),
                1);
    if (step > 0) {
        assert_exit(run_program(LIST(CONFORM, "--isa", "avx2", "--set",
                                     format("integrator.duration=%ld*0.02", step - 1))),
                    0);
    }
}

Test(conform, checks_each_device_and_fails_when_the_assembler_contracts) {
    use_standin();
    const char *table =
        assert_exit(run_program(LIST("STANDIN_DEVICES=2", CONFORM, "--backend", "cuda")), 0).out;
    assert_has(table, "agrees: Emulated GPU 0");
    assert_has(table, "agrees: Emulated GPU 1");
    assert_has(
        assert_exit(run_program(LIST("STANDIN_CONTRACT=1", CONFORM, "--backend", "cuda")), 1).out,
        "first at member 0, step ");
    assert_has(
        assert_exit(
            run_program(LIST("STANDIN_FAIL=cuLaunchKernel:9:700", CONFORM, "--backend", "cuda")), 1)
            .out,
        "failed: CUDA's cuLaunchKernel");
}

/* A compiler that spoils one line of the row kernel, which leaves every stored row as it was. */
static const char *verdict_with(const char *line, const char *spoilt) {
    setenv("TUMBLE_CACHE", format("cache-%zu", strlen(line)), 1);
    setenv(
        "TUMBLE_CC",
        script("spoiling", format("for word; do case $word in *.c) sed -i 's/%s/%s/' \"$word\";; "
                                  "esac; done\nexec gcc \"$@\"",
                                  line, spoilt)),
        1);
    return assert_exit(
               tumble("conform", CASE("free-body"), "--isa", "portable", "--json", "--set",
                      "output={every: 1, trajectories: 0}", "--set",
                      "section={period: 1, columns: [], image: {x: qw, y: qx, xrange: [-1, 1], "
                      "yrange: [-1, 1]}}"),
               1)
        .out;
}

Test(conform, compares_the_statistics_and_the_image) {
    need_time();
    assert_has(verdict_with("choose(lanes, results.v.,", "choose(lanes, -results[v],"),
               "\"in\": \"statistics\"");
    assert_has(verdict_with("add_shared(.hit->count, 1)", "add_shared(\\&hit->count, 2)"),
               "\"in\": \"image\"");
}
