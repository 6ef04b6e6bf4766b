/* The tutorials' commands and the C example work as they are printed. */
#include "support/support.h"

SUITE(manual);

/* The lines of the page's blocks of one kind. */
static const char *blocks(const char *page, const char *kind) {
    const char *extract =
        format("sed -n '/^```%s$/,/^```$/{/^```/!p}' '%s/docs/%s.md'", kind, SOURCE_DIR, page);
    return assert_exit(run_program(LIST("sh", "-c", extract)), 0).out;
}

static void assert_has_lines(const char *text, const char *lines) {
    for (const char *line = lines; *line; line += strcspn(line, "\n") + 1) {
        assert_has(text, format("%.*s", (int)strcspn(line, "\n"), line));
    }
}

/* What the page shows as text must be printed, and what it shows as YAML must be in its study. */
static void follow(const char *page) {
    spit("steps", blocks(page, "sh"));
    assert_has(slurp("steps"), "tumble ");
    const char *said =
        assert_exit(run_program(LIST("sh", "-c", "PATH=$0:$PATH sh -e steps", BUILD_DIR)), 0).out;
    assert_has_lines(said, blocks(page, "text"));
    assert_has_lines(run_program(LIST("sh", "-c", "cat *.yaml")).out, blocks(page, "yaml"));
}

Test(manual, the_section_tutorial) {
    need_time();
    follow("tutorial-section");
}
Test(manual, the_monte_carlo_tutorial) { follow("tutorial-monte-carlo"); }
Test(manual, the_conformance_tutorial) {
    need_time();
    follow("tutorial-conformance");
}

Test(manual, the_page_of_concepts) {
    spit("spin.yaml", blocks("concepts", "yaml"));
    follow("concepts");
}

Test(manual, the_gallery_has_every_example) {
    follow("gallery");
    const char *each = "cd \"$0\"; for study in examples/*.yaml; do "
                       "picture=gallery/$(basename $study .yaml).png; "
                       "grep -q $picture docs/gallery.md; test -s docs/$picture; done";
    assert_exit(run_program(LIST("sh", "-ec", each, SOURCE_DIR)), 0);
}

/* Of its other commands, .ci/run has the two scripts, and one needs a GPU. */
Test(manual, the_readmes_study) {
    need_time();
    spit("study.yaml", blocks("../README", "yaml"));
    spit("steps", blocks("../README", "sh"));
    const char *steps = "grep '^tumble ' steps | PATH=$0:$PATH sh -e";
    assert_has(assert_exit(run_program(LIST("sh", "-c", steps, BUILD_DIR)), 0).out, " crossings");
    assert_has(slurp("study.png"), "PNG");
}

/* A symmetric top's momentum turns about its axis at the rate lz (1/J₁ - 1/J₃). */
Test(manual, the_c_example) {
    const char *said = assert_exit(run_program(LIST(BUILD_DIR "/tests/advance")), 0).out;
    for (int spin = 1; spin <= 3; spin++) {
        assert_has(said, format("ok l = %.6f %.6f %d.000000", cos(spin), sin(spin), spin));
    }
}
