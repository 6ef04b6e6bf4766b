/* The report, as its reader gets it. */
#include <sys/stat.h>

#include "support/support.h"

SUITE(report);

#define LONG_NAME "a_name_as_long_as_one_may_be_which_has_no_space_to_break_a_line"

/* At map coordinates, with members that stop and that are invalid. */
static const char STUDY[] =
    "# yaml-language-server: $schema=study.json\n"
    "# Does it </p><script>stay</script> & <marquee>near?\n"
    "model: vehicle\ninputs: {u: {normal: {mean: 0, std: 0.01}}, v: {gamma: {shape: 2, scale: "
    "0.01}}}\n"
    "body: {mass: 'u < -0.025 ? -1 : 1', inertia: [1, 1, 1]}\n"
    "initial: {position: [5300000, 400000, 10], velocity: [u, v, u + v]}\n"
    "ensemble: {members: 600, seed: 1}\nintegrator: {method: verlet, step: 0.5, duration: 2}\n"
    "stop: [{variable: z, above: 10.1}]\nobservables: {" LONG_NAME
    ": x}\nmeasures: {north: {max: x}}\n"
    "requirements: {near: north < 5300000.04}\noutput: {every: 0.5, quantiles: [0.999]}\n"
    "units: {x: '<img src=x onerror=alert(1)>', z: m}\nplot: {down: [z]}\n";

Test(report, opens_with_the_answer_and_has_a_part_for_each_outcome) {
    assert_ok(tumble_result_report(run(STUDY, NULL), "r.html"));
    const char *page = slurp("r.html");
    const char *const *in_order =
        LIST("class=question>Does it &#60;/p&#62;", "near: ", "members miss it", "worst member",
             "north = 5300000.0", "tumble replay ", "members are invalid",
             "gamma: shape 2, scale 0.01", "Histogram of the input u", "<h3>north", "99.9%",
             "Histogram of north", "Fan chart of x", "inputs of north", "Convergence of north",
             "<h3>z", "<h3>" LONG_NAME, "Final positions", "<details><summary>Regression");
    for (; *in_order; in_order++) {
        assert_has(page, *in_order);
        page = strstr(page, *in_order);
    }
}

Test(report, in_a_browser_nothing_is_clipped_loaded_or_run) {
    if (!have_program("chromium")) {
        cr_assert(!has_time(), "the long tests need chromium");
        cr_skip_test("there is no chromium");
    }
    assert_ok(tumble_result_report(run(STUDY, LIST("ensemble.sensitivity=true")), "r.html"));
    spit("frames.html", slurp(SOURCE_DIR "/tests/report.html"));
    const char *seen =
        assert_exit(run_program(LIST("sh", "-c",
                                     "HOME=$PWD chromium --headless --no-sandbox --disable-gpu "
                                     "--disable-background-networking "
                                     "--host-resolver-rules='MAP * ~NOTFOUND' "
                                     "--allow-file-access-from-files --hide-scrollbars "
                                     "--dump-dom \"file://$PWD/frames.html\"")),
                    0)
            .out;
    assert_has(seen, "width 1280, clipped 0, outside 0, broken 0, injected 0, answer in view true");
    assert_has(seen, "width 390, clipped 0, outside 0, broken 0, injected 0, answer in view true");
    assert_has(seen,
               "Does it &lt;/p&gt;&lt;script&gt;stay&lt;/script&gt; &amp; &lt;marquee&gt;near?");
    assert_has(seen, "&lt;img src=x onerror=alert(1)&gt;");
}

Test(report, of_a_million_members_is_under_5_mb_with_every_picture) {
    need_time();
    assert_ok(tumble_result_report(run(STUDY, LIST("ensemble.members=1000000", "--backend=cpu")),
                                   "r.html"));
    struct stat about;
    cr_assert_eq(stat("r.html", &about), 0);
    cr_expect_lt(about.st_size, 5000000);
    cr_expect_null(strstr(slurp("r.html"), "pictures are left out"));
}
